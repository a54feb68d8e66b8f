import type { Genome } from '../../../seq/genome.js';
import { searchClips } from './clip-search.js';
import { findExcisions, findOneSidedDeletions, findSplitDeletions } from './deletions.js';
import { Findings, type ReadProfile, type SmallCalls, type StructuralEvent } from './events.js';
import type { RegionEvidence } from './evidence.js';
import { Gaps } from './gaps.js';
import { findInsertions, findSpannedInsertions } from './insertions.js';
import { findMissingCoverage, unexplainedGaps } from './missing.js';
import { DiscordantPairs, type End } from './pairs.js';
import {
  dismissSmallChanges,
  findInversions,
  findLoneEnds,
  findOtherJunctions,
  findPairJunctions,
} from './rearrangements.js';
import { findRepeatDeletions } from './repeat-deletions.js';

/** Reads clipped at a circle's origin are seen at both its ends, but are aligned at only one. */
function isOnContig(genome: Genome, { boundary, side }: End): boolean {
  const aligned = side > 0 ? boundary - 1 : boundary;
  const contig = genome.contigAt(aligned);
  return aligned >= genome.starts[contig] && aligned < genome.ends[contig];
}

/**
 * A junction's ends may lie anywhere, so events are named once all regions, in order, are in. The
 * finders that explain the most come first, and each later one reports only what is left.
 */
export function findEvents(
  genome: Genome,
  regions: RegionEvidence[],
  profile: ReadProfile,
  calls: SmallCalls,
): StructuralEvent[] {
  const clusters = regions
    .flatMap((region) => region.clusters)
    .filter((cluster) => isOnContig(genome, cluster));
  const pairs = new DiscordantPairs(
    regions.flatMap((region) => region.pairs),
    profile.longestInsert,
  );
  const gaps = new Gaps(genome, regions);
  const findings = new Findings({ ...profile, genome, clusters, pairs, gaps, calls });
  dismissSmallChanges(findings);
  findInversions(findings);
  findSpannedInsertions(findings);
  findSplitDeletions(findings);
  const hits = searchClips(
    genome,
    clusters.filter((cluster) => cluster.confident > 0 && findings.isFree(cluster)),
  );
  findInsertions(findings, hits);
  findExcisions(findings);
  findOneSidedDeletions(findings, hits);
  findRepeatDeletions(findings, unexplainedGaps(findings));
  findMissingCoverage(findings);
  findOtherJunctions(findings);
  findLoneEnds(findings);
  findPairJunctions(findings);
  return findings.events;
}
