import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { Region } from '../records/region.js';
import type { SplitTargets } from '../records/uncovered.js';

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
  { kernel, origin }: Region,
  { covered, uncovered }: SplitTargets,
  most: number,
  confidentOnly: boolean,
): Stretch[] {
  const { scanDepth } = kernel.exports;
  const found = uncovered.map(([from, to]): Stretch => [origin + from, origin + to]);
  for (const [from, to] of covered) {
    for (let start = scanDepth(from, to, most, true, confidentOnly); start < to;) {
      const end = scanDepth(start, to, most, false, confidentOnly);
      found.push([origin + start, origin + end]);
      start = scanDepth(end, to, most, true, confidentOnly);
    }
  }
  return Stretches.of(found).within(0, Infinity);
}

/** Stretches may touch; `Stretches.of` joins them. */
export function findLowCoverage(
  region: Region,
  targets: SplitTargets,
  meanDepth: number,
): LowCoverage {
  return region.kernel.withTemporaryMemory(() => {
    if (!region.isBlank) region.kernel.exports.countLowMapq();
    return {
      uncovered: lowStretches(region, targets, Math.floor(STRAY_SHARE * meanDepth), false),
      repeatOnly: lowStretches(
        region,
        targets,
        Math.floor(CONFIDENT_STRAY_SHARE * meanDepth),
        true,
      ),
    };
  });
}
