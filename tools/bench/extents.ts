// The extents suite: an unsorted table of molecules, from text to coverage.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bandseq, DATABASE } from './bandseq.js';
import { cached } from './cache.js';
import { type Measurement, sizeOf } from './measure.js';
import type { Answer, Race } from './race.js';
import { run, sh } from './shell.js';

const SIMULATOR = fileURLToPath(new URL('simulate-extents.ts', import.meta.url));
const TSX = fileURLToPath(new URL('../../node_modules/.bin/tsx', import.meta.url));

export const STANDARD_MEGABYTES = 850;

/** A table of molecules in random order, and its contigs' lengths in the order of their names. */
export function simulatedExtents(megabytes: number): { table: string; lengths: string } {
  const version = createHash('sha256').update(readFileSync(SIMULATOR)).digest('hex');
  const recipe = sh`# simulator ${version}
    ${TSX} ${SIMULATOR} ${megabytes}`;
  const folder = cached(`extents-${megabytes}`, recipe);
  return { table: join(folder, 'molecules.tsv'), lengths: join(folder, 'lengths.fai') };
}

/** Writes bedGraph to standard output. Only the three columns that it needs are sorted. */
export function genomecov(table: string, lengths: string, mode: '-bg' | '-bga'): string {
  return sh`tail -n +2 ${table} | cut -f 1-3 | LC_ALL=C sort -k1,1 -k2,2n |
    bedtools genomecov ${mode} -i - -g ${lengths}`;
}

export function extents({ extentMegabytes }: { extentMegabytes: number }): Race[] {
  const { table, lengths } = simulatedExtents(extentMegabytes);
  const store = (...rules: (string | number)[]): string =>
    bandseq('breakpoints', table, '--assembly', lengths, ...rules, '--db', DATABASE, '--quiet');
  const stored = ({ folder }: Measurement): Answer => ({ bytes: sizeOf(join(folder, DATABASE)) });
  let exported: string;
  const contenders = [
    {
      name: 'bandseq breakpoints, depth rule',
      command: store('--depth-cutoff', 10),
      check: stored,
    },
    {
      name: 'bandseq breakpoints, both rules',
      command: store('--depth-cutoff', 10, '--span', 10),
      check: stored,
    },
    {
      name: 'depth rule, then export coverage',
      command: `${store('--depth-cutoff', 10)}; ${bandseq('export', 'coverage', '--db', DATABASE)} > depth.bg`,
      check: ({ folder }: Measurement): Answer => {
        exported = join(folder, 'depth.bg');
        return { bytes: sizeOf(exported) };
      },
    },
    {
      name: 'sort and bedtools genomecov -bg',
      command: `${genomecov(table, lengths, '-bg')} > depth.bg`,
      needs: ['bedtools'],
      check: ({ folder }: Measurement): Answer => {
        const bedGraph = join(folder, 'depth.bg');
        run(sh`grep -v $'\t0$' ${exported} | cmp - ${bedGraph}`);
        return { accuracy: 'the same coverage', bytes: sizeOf(bedGraph) };
      },
    },
  ];
  return [{ title: `An unsorted extent table of ${extentMegabytes} MB`, contenders }];
}
