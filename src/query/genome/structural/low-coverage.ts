import type { Stretch } from '../../../seq/stretches.js';
import type { Region } from '../records/region.js';

/** Where a region's targets have next to no reads. */
export interface LowCoverage {
  /** No reads at all, but for strays. */
  uncovered: Stretch[];
  /** No confident reads, but for strays. This holds of a repeat too, though it has reads. */
  repeatOnly: Stretch[];
}

// Strays, as shares of the sample's mean depth.
const STRAY_SHARE = 0.02;
const CONFIDENT_STRAY_SHARE = 0.1;

function lowStretches(
  { kernel, origin, targets }: Region,
  most: number,
  confidentOnly: boolean,
): Stretch[] {
  const { scanDepth } = kernel.exports;
  const found: Stretch[] = [];
  for (const [from, to] of targets) {
    for (let start = scanDepth(from, to, most, true, confidentOnly); start < to;) {
      const end = scanDepth(start, to, most, false, confidentOnly);
      found.push([origin + start, origin + end]);
      start = scanDepth(end, to, most, true, confidentOnly);
    }
  }
  return found;
}

/** Stretches may touch; `Stretches.of` joins them. */
export function findLowCoverage(region: Region, meanDepth: number): LowCoverage {
  return region.kernel.withTemporaryMemory(() => {
    region.kernel.exports.countLowMapq();
    return {
      uncovered: lowStretches(region, Math.floor(STRAY_SHARE * meanDepth), false),
      repeatOnly: lowStretches(region, Math.floor(CONFIDENT_STRAY_SHARE * meanDepth), true),
    };
  });
}
