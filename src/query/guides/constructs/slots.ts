// A *slot* is one place at one site. Its guide is matched on the tables of that place, in reads cut
// down to the site, so that the construct's other guides cannot be taken for it.
import { type Fragments, mateOf } from '../../../formats/reads/fragments.js';
import type { ReadBatch } from '../../../formats/reads/read-batch.js';
import type { LearntLayouts } from '../layout.js';
import type { Site } from './sites.js';

/** The offsets [from, to) of one mate. */
export interface Stretch {
  mate: number;
  from: number;
  to: number;
}

export interface Slot {
  site: Site;
  /** The length of a read that holds the whole guide, whatever its stagger. */
  end: number;
  /** What is matched: the site, and some of its flanks. */
  window: Stretch;
  /** Where the guide is in the window. */
  learnt: LearntLayouts;
  /** From the end of the guide before it in the read, if there is one, to its own end. */
  gap: Stretch;
  /** The k-mers that the gap has in constructs without this guide. */
  filler: number[];
}

/** An arrangement, ready for matching: a slot for each place, or null if reads do not show it. */
export type Slots = (Slot | null)[];

/** A view of one fragment's bases, as far as its read goes. */
export function basesOf(
  fragments: Fragments,
  { mate, from, to }: Stretch,
  fragment: number,
): Uint8Array {
  const { file, first, step } = mateOf(fragments, mate);
  const start = file.offsets[first + step * fragment];
  const end = file.offsets[first + step * fragment + 1];
  return file.bases.subarray(Math.min(end, start + from), Math.min(end, start + to));
}

/** A batch of single reads: one stretch of each chosen fragment, or of all. */
export function cutReads(
  fragments: Fragments,
  { mate, from, to }: Stretch,
  chosen?: number[],
): Fragments {
  const { file, first, step, count: all } = mateOf(fragments, mate);
  const count = chosen?.length ?? all;
  const source = file.bases;
  const bases = new Uint8Array(count * (to - from));
  const offsets = new Int32Array(count + 1);
  for (let i = 0, out = 0; i < count; offsets[++i] = out) {
    const read = first + step * (chosen ? chosen[i] : i);
    const end = Math.min(file.offsets[read + 1], file.offsets[read] + to);
    for (let at = file.offsets[read] + from; at < end; at++) bases[out++] = source[at];
  }
  const cut: ReadBatch = { count, bases: bases.subarray(0, offsets[count]), offsets };
  return { lane: fragments.lane, firstRead: fragments.firstRead, files: [cut], interleaved: false };
}
