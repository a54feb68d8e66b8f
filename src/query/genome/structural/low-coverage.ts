import type { Stretch } from '../../../seq/stretches.js';
import type { Region } from '../records/region.js';

/** Where a region's targets have next to no reads. */
export interface LowCoverage {
  /** No reads at all, but for strays. */
  bare: Stretch[];
  /** No confident reads, but for strays. A repeat is thin without being bare. */
  thin: Stretch[];
}

// Strays, as shares of the sample's mean depth.
const BARE_SHARE = 0.02;
const THIN_SHARE = 0.1;

function lowStretches(
  { kernel, origin, targets }: Region,
  most: number,
  sureOnly: boolean,
): Stretch[] {
  const { scanDepth } = kernel.exports;
  const found: Stretch[] = [];
  for (const [from, to] of targets) {
    for (let start = scanDepth(from, to, most, true, sureOnly); start < to;) {
      const end = scanDepth(start, to, most, false, sureOnly);
      found.push([origin + start, origin + end]);
      start = scanDepth(end, to, most, true, sureOnly);
    }
  }
  return found;
}

/** Stretches may touch; `Stretches.of` joins them. */
export function findLowCoverage(region: Region, meanDepth: number): LowCoverage {
  return region.kernel.withTemporaryMemory(() => {
    region.kernel.exports.countDoubtful();
    return {
      bare: lowStretches(region, Math.floor(BARE_SHARE * meanDepth), false),
      thin: lowStretches(region, Math.floor(THIN_SHARE * meanDepth), true),
    };
  });
}
