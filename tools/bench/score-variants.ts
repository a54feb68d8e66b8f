import { dataFile } from './public-data.js';
import { run, sh } from './shell.js';
import type { SimulatedSample } from './simulated-reads.js';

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

export function describeCalls(sample: SimulatedSample, vcf: string): string {
  if (!process.env.BANDSEQ_DATA) return 'not scored: BANDSEQ_DATA is unset';
  const { all, indel } = scoreVariants(sample, vcf);
  return `F1 ${all.f1.toFixed(4)}, indels ${indel.f1.toFixed(4)}`;
}
