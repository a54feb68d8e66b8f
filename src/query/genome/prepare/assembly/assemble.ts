// Where differences are dense, each read is clipped or gapped in its own way, and the votes mix
// them into a sequence that no read has. So such a window is assembled from the reads, clipped
// bases included, and they are realigned to the one result.
import { clipPiles } from '../../records/clip-piles.js';
import { collectIndels } from '../../records/indels.js';
import type { Region } from '../../records/region.js';

/** Signs this near each other belong to one window. */
const NEIGHBOURHOOD = 30;
const MAX_WINDOW = 300;
/** A gap that a smaller share of the reads has is taken for a sequencing error. */
const MIN_INDEL_SHARE = 0.05;

/**
 * The positions of piles of clipped reads, of indels that have another close by, and in a haploid
 * sample of indels that most reads lack.
 */
function signsOfDivergence(region: Region): number[] {
  const signs = clipPiles(region).flatMap(({ from, to }) => [from, to]);
  const indels = collectIndels(region, 2).filter(
    ({ anchor, reads }) =>
      reads >= MIN_INDEL_SHARE * region.kernel.exports.readsStartingBefore(anchor),
  );
  for (const { anchor, reads, tractEnd } of region.rules.ploidy === 1 ? indels : [])
    if (2 * reads < region.kernel.exports.votersAt(anchor)) signs.push(anchor, tractEnd);
  for (let i = 1; i < indels.length; i++) {
    const [left, right] = [indels[i - 1], indels[i]];
    const gap = right.anchor - Math.max(left.tractEnd, left.anchor - left.length);
    if (right.anchor > left.anchor && gap <= NEIGHBOURHOOD)
      signs.push(left.anchor, right.anchor, Math.max(right.tractEnd, right.anchor - right.length));
  }
  return signs.sort((a, b) => a - b);
}

/** Sorts the region again. */
export function assembleDivergentWindows(region: Region): void {
  const { exports } = region.kernel;
  const signs = signsOfDivergence(region);
  for (let next = 0; next < signs.length;) {
    const from = signs[next];
    let last = next;
    while (signs[last + 1] <= Math.min(signs[last] + NEIGHBOURHOOD, from + MAX_WINDOW)) last++;
    const reached = exports.assembleWindow(from, signs[last], region.rules.minMapq);
    while (signs[next] <= (reached < from ? from + NEIGHBOURHOOD : reached)) next++;
  }
  exports.resort();
}
