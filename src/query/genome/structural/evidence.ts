import type { Region } from '../records/region.js';
import type { SplitTargets } from '../records/uncovered.js';
import { type ClipCluster, findClipClusters } from './clips.js';
import { findLowCoverage, type LowCoverage } from './low-coverage.js';
import { findDiscordantPairs } from './pairs.js';

/** The signs of breakpoints in one region. */
export interface RegionEvidence extends LowCoverage {
  clusters: ClipCluster[];
  pairs: number[];
}

export function findEvidence(
  region: Region,
  targets: SplitTargets,
  meanDepth: number,
): RegionEvidence {
  if (region.targets.length === 0)
    return { clusters: [], pairs: [], uncovered: [], repeatOnly: [] };
  return {
    clusters: region.readType === 'short' ? findClipClusters(region) : [],
    pairs: findDiscordantPairs(region),
    ...findLowCoverage(region, targets, meanDepth),
  };
}
