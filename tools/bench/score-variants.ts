import { dataFile } from './public-data.js';
import { run, sh } from './shell.js';

export interface Score {
  right: number;
  false: number;
  missed: number;
  /** Rounded to four decimals. */
  f1: number;
}

/** Scores the passing calls of a VCF file. Both sides are normalised, so spelling does not count.
 * In a diploid sample the genotype must be right too. */
export function scoreVariants(
  { reference, truth, ploidy }: { reference: string; truth: string; ploidy?: number },
  calls: string,
): Record<'all' | 'snp' | 'indel', Score> {
  const script = dataFile('../tools/score-variants');
  return JSON.parse(
    run(sh`python3 ${script} ${reference} ${truth} ${calls} ${ploidy === 2 ? ['--genotypes'] : []}`)
      .stdout,
  );
}
