// The regions that a comparison of samples leaves out.
import { readIntervals } from '../formats/extents/intervals.js';
import type { Contig } from '../seq/genome.js';
import { type Stretch, Stretches } from '../seq/stretches.js';

/** Each contig's masked stretches, counted from 0. A contig that has none may be absent. */
export type Mask = (Stretches | undefined)[];

export async function readMask(path: string | undefined, contigs: Contig[]): Promise<Mask> {
  if (path === undefined) return [];
  const stretches = contigs.map((): Stretch[] => []);
  for (const { contig, start, end } of await readIntervals(path, contigs, 'the reference'))
    stretches[contig].push([start, end]);
  return stretches.map((each) => Stretches.of(each));
}
