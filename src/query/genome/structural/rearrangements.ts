// The events that are reported, but do not change the consensus.
import { lowerBound } from '../../../seq/sorted.js';
import type { ClipCluster } from './clips.js';
import { MIN_LENGTH } from './deletions.js';
import { type Evidence, type Findings, MIN_READS, SITE } from './events.js';
import { divergesFromReference, type Junction, mirrors } from './junctions.js';
import type { End } from './pairs.js';

/** The confident reads that a lone end needs, as a share of the mean depth. */
const MIN_BREAKEND_SHARE = 0.2;
const SURE_SHARE = 0.75;
/** More reads than this, as a share of the mean depth, are not all of one copy. */
const EXCESS_DEPTH = 1.3;

function isWithinContig({ genome }: Evidence, { ends: [lower, upper] }: Junction): boolean {
  return genome.contigAt(lower.boundary) === genome.contigAt(upper.boundary);
}

/** Takes out the junctions that are short changes, or indels that the variant caller has passed. */
export function dismissSmallChanges(findings: Findings): void {
  for (const junction of findings.junctions) {
    const [lower, upper] = junction.ends;
    const gone = lower.side * (upper.boundary - lower.boundary);
    if (lower.side === upper.side || !isWithinContig(findings.evidence, junction)) continue;
    const growth = junction.inserted.length - gone;
    const isShort = Math.abs(growth) < MIN_LENGTH && Math.abs(gone) < 2 * SITE;
    const isCalled = (): boolean =>
      findings.evidence.calls
        .indelLengths(lower.boundary - 2 * SITE, lower.boundary + 2 * SITE)
        .some((length) => Math.abs(length - growth) < MIN_LENGTH / 2);
    if (isShort || isCalled()) findings.use(junction.clusters);
  }
}

export function findInversions(findings: Findings): void {
  for (const junction of findings.junctions) {
    const { ends, clusters } = junction;
    if (ends[0].side !== ends[1].side || !isWithinContig(findings.evidence, junction)) continue;
    const twin = findings
      .oppositeClusters(clusters[0])
      .map((cluster) => findings.junctionOf(cluster))
      .find((other) => other && findings.isFree(...other.clusters) && mirrors(other, junction));
    if (twin && findings.isFree(...clusters)) findings.addJunctions('inversion', [junction, twin]);
  }
}

/** Reads that map to the wrong copy of a repeat are clipped there, among many that are not. */
function isStray({ reads, spanning }: ClipCluster, { meanDepth }: Evidence): boolean {
  return reads < spanning && reads + spanning > EXCESS_DEPTH * meanDepth;
}

/**
 * Reads of a repeat's other copies make junctions too. A real one takes nearly all the reads at one
 * end. Or, if only part of the sample has it, both its ends have enough well placed reads.
 */
function isCredible({ clusters }: Junction, { minReads }: Findings): boolean {
  const isSure = ({ reads, confident }: ClipCluster): boolean => confident >= SURE_SHARE * reads;
  const isWhole = ({ reads, spanning }: ClipCluster): boolean =>
    reads >= Math.max(minReads, SURE_SHARE * (reads + spanning));
  return (
    clusters.some((cluster) => isSure(cluster) && isWhole(cluster)) ||
    clusters.every((cluster) => isSure(cluster) && cluster.reads >= MIN_READS)
  );
}

export function findOtherJunctions(findings: Findings): void {
  for (const junction of findings.junctions) {
    if (!findings.isFree(...junction.clusters) || !isCredible(junction, findings)) continue;
    const [lower, upper] = junction.ends;
    const local = lower.side < 0 && upper.side > 0 ? 'duplication' : 'junction';
    const kind = isWithinContig(findings.evidence, junction) ? local : 'translocation';
    findings.addJunctions(kind, [junction]);
  }
}

/** Whether a boundary is within some distance of one that has a row already. */
function nearnessTo({ events }: Findings): (boundary: number, distance: number) => boolean {
  const known = Float64Array.from(events.flatMap(({ boundaries }) => boundaries)).sort();
  return (boundary, distance) =>
    known[lowerBound(known, boundary - distance)] <= boundary + distance;
}

/** Ends whose reads go on with unknown sequence. The edge of a gap says no more than the gap. */
export function findLoneEnds(findings: Findings): void {
  const { evidence } = findings;
  const { genome, gaps, clusters, meanDepth, readLength } = evidence;
  const isNear = nearnessTo(findings);
  for (const cluster of clusters) {
    const { boundary, confident, bases } = cluster;
    const partners = findings.junctionOf(cluster)?.clusters ?? [cluster];
    if (
      confident >= Math.max(2 * MIN_READS, MIN_BREAKEND_SHARE * meanDepth) &&
      findings.isFree(...partners) &&
      bases.length >= SITE &&
      !isNear(boundary, readLength) &&
      gaps.uncoveredBases(boundary - readLength, boundary + readLength) === 0 &&
      !isStray(cluster, evidence) &&
      divergesFromReference(genome, cluster)
    )
      findings.add({ kind: 'junction', boundaries: [boundary] }, [cluster]);
  }
}

/** Pairs that join the ends of contigs show a circle or a scaffold, not a change. */
function joinsContigEnds({ genome, longestInsert }: Evidence, ends: End[]): boolean {
  return ends.every(({ boundary, side }) => {
    const edges = side > 0 ? genome.ends : genome.starts;
    return Math.abs(edges[genome.contigAt(boundary)] - boundary) <= longestInsert;
  });
}

/** Junctions that only pairs show are placed to within an insert's length. */
export function findPairJunctions(findings: Findings): void {
  const { evidence } = findings;
  const isNear = nearnessTo(findings);
  for (const { ends, pairs } of evidence.pairs.clusters(2 * findings.minReads)) {
    const boundaries = ends.map(({ boundary }) => boundary);
    const isKnown = boundaries.some((boundary) => isNear(boundary, evidence.longestInsert));
    if (!isKnown && !joinsContigEnds(evidence, ends))
      findings.events.push({ kind: 'junction', boundaries, splitReads: 0, pairs });
  }
}
