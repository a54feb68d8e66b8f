// An error near a long gap, or in the repeat that it lies in, makes a long read put the gap elsewhere,
// or a base longer or shorter. Such gaps are one allele.
import type { Indel } from '../records/indels.js';
import type { Region } from '../records/region.js';

/** A shorter gap is too often an error of its own. */
const MIN_DISPLACED = 4;
/** Gaps are alike if their lengths differ by at most one part in this many. */
export const LENGTH_PARTS = 8;

/** How far outside its repeat a gap may be put. */
export function displacement({ length }: Indel): number {
  return Math.abs(length) < MIN_DISPLACED ? 0 : Math.abs(length) + MIN_DISPLACED;
}

function isDisplaced(gap: Indel, from: Indel, depth: number): boolean {
  const reach = displacement(from);
  return (
    reach > 0 &&
    (gap.reads < from.reads || (gap.reads === from.reads && gap.anchor > from.anchor)) &&
    gap.anchor !== from.anchor &&
    gap.anchor >= from.anchor - reach &&
    gap.anchor <= from.tractEnd + reach &&
    Math.abs(gap.length - from.length) * LENGTH_PARTS <= Math.abs(from.length) &&
    // More reads than there are must be reads with both gaps.
    gap.reads + from.reads <= depth
  );
}

/** Keeps the commonest place of each gap. The vote there counts the others. */
export function withoutDisplaced(region: Region, indels: Indel[]): Indel[] {
  const long = indels.filter((indel) => displacement(indel) > 0);
  const displaced = new Set<Indel>();
  for (const [i, gap] of long.entries()) {
    for (let j = i + 1; j < long.length && long[j].anchor - gap.anchor < region.reach; j++) {
      const depth = Math.max(region.depthAt(gap.anchor), region.depthAt(long[j].anchor));
      if (isDisplaced(gap, long[j], depth)) displaced.add(gap);
      if (isDisplaced(long[j], gap, depth)) displaced.add(long[j]);
    }
  }
  return indels.filter((indel) => !displaced.has(indel));
}
