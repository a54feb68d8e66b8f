// The Brunello library, a real screen's counts, and reads simulated from the two.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from './cache.js';
import { dataFile } from './public-data.js';
import { sh } from './shell.js';

export interface SimulatedScreen {
  library: string;
  /** A gzipped FASTQ file. */
  reads: string;
  readCount: number;
  /** A count table: the reads made from each guide, then the abundance it was drawn by. */
  truth: string;
}

const SIMULATOR = fileURLToPath(new URL('simulate-screen.ts', import.meta.url));
const TSX = fileURLToPath(new URL('../../node_modules/.bin/tsx', import.meta.url));

export const STANDARD_READS = 10_000_000;
export const SMALL_READS = 200_000;

/** Where the guides start in the simulated reads, from 0. */
export const STAGGERED_OFFSETS = [22, 23, 24, 25, 26, 28, 29, 30];

/** Plain text with LF line ends, which every tool reads. The plasmid is the first sample. */
export function brunello(): { library: string; counts: string } {
  const folder = cached(
    'brunello',
    sh`gzip -dc ${dataFile('screen/brunello/library.tsv.gz')} > library.tsv
      gzip -dc ${dataFile('screen/brunello/ht29-counts.tsv.gz')} | tr '\r' '\n' > counts.tsv`,
  );
  return { library: join(folder, 'library.tsv'), counts: join(folder, 'counts.tsv') };
}

/** Reads from the whole library, as abundant as in the real plasmid pool. */
export function wholeScreen(readCount: number): SimulatedScreen {
  const name = readCount === STANDARD_READS ? 'screen' : `screen-${readCount}`;
  return simulate(name, readCount, { seed: 1, present: 1 });
}

/** Reads from a random half of the guides, so that any count for another guide is a known error. */
export function halfScreen(readCount: number): SimulatedScreen {
  return simulate(`screen-half-${readCount}`, readCount, { seed: 2, present: 0.5 });
}

/** Level 4 is bcl2fastq's. The file is one gzip stream, which no tool can inflate in parallel. */
function simulate(
  name: string,
  readCount: number,
  { seed, present }: { seed: number; present: number },
): SimulatedScreen {
  const { library, counts } = brunello();
  const version = createHash('sha256').update(readFileSync(SIMULATOR)).digest('hex');
  const recipe = sh`# simulator ${version}
    ${TSX} ${SIMULATOR} ${library} ${counts} ${readCount} ${seed} ${present} |
      gzip -4 > reads.fastq.gz`;
  const folder = cached(name, recipe, [dirname(library)]);
  const [reads, truth] = ['reads.fastq.gz', 'truth.tsv'].map((file) => join(folder, file));
  return { library, reads, readCount, truth };
}
