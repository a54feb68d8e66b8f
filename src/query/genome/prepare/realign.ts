// One read alone cannot afford a gap near its end, and takes mismatches or a clip instead.
// Once other reads have shown the indel, the gap is cheap, and each read is scored again on the
// haplotype that has it.
import { GAP_OPEN, MISMATCH } from '../../../seq/scores.js';
import { gapKey, type Indel, storeIndels } from '../records/indels.js';
import type { Region } from '../records/region.js';

/** The cost of a gap that every read has; each halving of its share adds one. */
const SHARED_GAP_COST = 2;
/** The cost of a gap from --known-indels: just under that of a mismatch. */
const LISTED_GAP_COST = MISMATCH;
const NEGLIGIBLE_SHARE = 0.002;

function costOf(region: Region, { anchor, reads }: Indel): number {
  // In a deep pile most candidates are errors, and counting the depth for each would be slow.
  if (reads < NEGLIGIBLE_SHARE * region.kernel.exports.readsStartingBefore(anchor)) return Infinity;
  const depth = region.kernel.exports.votersAt(anchor);
  return SHARED_GAP_COST + Math.round(Math.log2(Math.max(1, depth / reads)));
}

/** Rewrites each read that fits one of the indels better, and sorts the region again. */
export function realign(region: Region, seen: Indel[], listed: Indel[]): void {
  const { kernel } = region;
  const cheap = new Map<number, Indel>();
  const admit = (indel: Indel, cost: number): void => {
    if (cost < (cheap.get(gapKey(indel))?.cost ?? GAP_OPEN + 1))
      cheap.set(gapKey(indel), { ...indel, cost });
  };
  for (const indel of seen) admit(indel, costOf(region, indel));
  for (const indel of listed) admit(indel, LISTED_GAP_COST);
  const sorted = [...cheap.values()].sort((a, b) => gapKey(a) - gapKey(b));
  kernel.exports.useSharedIndels(storeIndels(kernel, sorted), sorted.length);
  for (const { anchor, length } of cheap.values()) kernel.exports.realignTo(anchor, length);
  kernel.exports.resort();
}
