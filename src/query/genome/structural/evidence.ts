import type { Genome } from '../../../seq/genome.js';
import { Stretches } from '../../../seq/stretches.js';
import type { Region } from '../records/region.js';
import { type ClipCluster, findClipClusters } from './clips.js';
import { EventFinder, type StructuralEvent } from './events.js';
import { findLowCoverage, type LowCoverage } from './low-coverage.js';
import { findMissingCoverage } from './missing.js';
import { DiscordantPairs, findDiscordantPairs } from './pairs.js';

/** The signs of breakpoints in one region. */
export interface RegionEvidence extends LowCoverage {
  clusters: ClipCluster[];
  pairs: number[];
}

/** What a sample's reads are like. */
export interface ReadProfile {
  meanDepth: number;
  readLength: number;
  longestInsert: number;
}

export function findEvidence(region: Region, meanDepth: number): RegionEvidence {
  if (region.targets.length === 0)
    return { clusters: [], pairs: [], uncovered: [], repeatOnly: [] };
  return {
    clusters: findClipClusters(region),
    pairs: findDiscordantPairs(region),
    ...findLowCoverage(region, meanDepth),
  };
}

/** A junction's ends may lie anywhere, so events are named once all regions, in order, are in. */
export function findEvents(
  genome: Genome,
  regions: RegionEvidence[],
  { meanDepth, readLength, longestInsert }: ReadProfile,
): StructuralEvent[] {
  const [uncovered, repeatOnly] = (['uncovered', 'repeatOnly'] as const).map((kind) =>
    Stretches.of(regions.flatMap((region) => region[kind])),
  );
  const clusters = regions.flatMap((region) => region.clusters);
  const pairs = new DiscordantPairs(
    regions.flatMap((region) => region.pairs),
    longestInsert,
  );
  const evidence = { clusters, pairs, uncovered, repeatOnly, meanDepth, longestInsert };
  const events = new EventFinder(genome, evidence).find();
  const deletions = events.filter(({ kind }) => kind === 'deletion');
  return [...events, ...findMissingCoverage(genome, evidence, readLength, deletions)];
}
