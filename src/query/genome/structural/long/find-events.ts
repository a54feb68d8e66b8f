// Names the events of a sample of long reads, or of an assembly.
import { Findings, type ReadProfile, type SmallCalls, type StructuralEvent } from '../events.js';
import { Gaps } from '../gaps.js';
import type { LowCoverage } from '../low-coverage.js';
import { findMissingCoverage } from '../missing.js';
import { DiscordantPairs } from '../pairs.js';
import type { PolishedSite } from './changes.js';
import { findSpannedChanges } from './spanned.js';
import type { ReadIndex } from './read-index.js';
import { findInversions, findJunctions, findOpenInsertions, LooseEnds } from './unspanned.js';

export interface LongEvidence {
  index: ReadIndex;
  /** Those that the most reads span first. */
  sites: PolishedSite[];
  /** The sample's reads that each read of the index stands for. */
  weight: number;
}

/** The finders that explain the most come first, and each later one reports only what is left. */
export function findLongEvents(
  { index, sites, weight }: LongEvidence,
  regions: LowCoverage[],
  profile: ReadProfile,
  calls: SmallCalls,
): StructuralEvent[] {
  const { genome } = index;
  const gaps = new Gaps(genome, regions);
  const pairs = new DiscordantPairs([], 0);
  const findings = new Findings({ ...profile, genome, clusters: [], pairs, gaps, calls });
  const ends = new LooseEnds(index);
  findSpannedChanges(findings, ends, sites);
  findInversions(findings, ends);
  findOpenInsertions(findings, ends);
  findMissingCoverage(findings);
  findJunctions(findings, ends);
  for (const event of findings.events) {
    event.splitReads &&= weight * event.splitReads;
    event.spanning &&= weight * event.spanning;
  }
  return findings.events;
}
