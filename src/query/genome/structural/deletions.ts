// Deletions that split reads show, at both ends or at the one that is not in a repeat.
import { decodeBases, sameBase } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import { type ClipHit, matchClip } from './clip-search.js';
import { type ClipCluster, settledLetters, type Side } from './clips.js';
import {
  type Change,
  type Evidence,
  type Findings,
  isPlaced,
  SITE,
  type Source,
} from './events.js';
import { lengthOf, piecesOf, touch } from './gaps.js';
import type { Junction } from './junctions.js';
import type { End } from './pairs.js';

/** Changes in length below this are left to the variant caller. */
export const MIN_LENGTH = 16;
/** Split reads that prove a deletion with no help from coverage, as a share of the mean depth. */
const AMPLE_SPLIT_SHARE = 0.4;
/** The score that a clip needs at a deletion's far end, which coverage has all but placed. */
const MIN_FAR_SCORE = 10;

/** Where a deletion's flanks repeat, the leftmost place that gives the same sequence. */
export function leftmost(genome: Genome, from: number, to: number): [from: number, to: number] {
  const start = genome.starts[genome.contigAt(from)];
  const baseBefore = (boundary: number): number => genome.unpack(boundary - 1, boundary)[0];
  while (from > start + 1 && sameBase(baseBefore(from), baseBefore(to)))
    [from, to] = [from - 1, to - 1];
  return [from, to];
}

/**
 * A read is clipped at a substitution just before a deletion, so the bases from there on seem to be
 * inserted. They are given back to the flanks if few substitutions are needed for that.
 */
function deletionWith(genome: Genome, from: number, to: number, inserted: string): Change {
  const { length } = inserted;
  const left = decodeBases(genome.unpack(from, from + length));
  const right = decodeBases(genome.unpack(to - length, to));
  let best: Change = { from, to, inserted };
  let fewest = Math.max(1, length / 3) + 0.01;
  const isRoomy = piecesOf(genome, from, to).every(([start, end]) => end - start > length);
  let differences = [...inserted].filter((base, i) => base !== left[i]).length;
  for (let split = length; isRoomy && split >= 0; split--) {
    if (split < length)
      differences += +(inserted[split] !== right[split]) - +(inserted[split] !== left[split]);
    if (differences >= fewest) continue;
    const substitutions = [...inserted].flatMap((base, i): [number, string][] =>
      base === (i < split ? left : right)[i]
        ? []
        : [[i < split ? from + i : to - length + i, base]],
    );
    fewest = differences;
    best = { from: from + split, to: to - length + split, inserted: '', substitutions };
  }
  return best;
}

function addDeletion(findings: Findings, change: Change, clusters: ClipCluster[]): void {
  const { from, to } = change;
  const [leaving, arriving] = [
    { boundary: from, side: 1 as Side },
    { boundary: to, side: -1 as Side },
  ];
  const { genome } = findings.evidence;
  const pieces = piecesOf(genome, from, to);
  // The strongest comes first. Another across the same bases is in only part of the sample.
  const isRival = findings.events.some(
    (each) =>
      each.change &&
      each.kind === 'deletion' &&
      touch(piecesOf(genome, each.change.from, each.change.to), pieces, 0),
  );
  const boundaries = [from, to];
  findings.add(
    isRival ? { kind: 'junction', boundaries } : { kind: 'deletion', boundaries, change },
    clusters,
    [from < to ? [leaving, arriving] : [arriving, leaving]],
  );
}

/** The deletion that a junction's two ends would make, if they lie as a deletion's do. */
function deletionAt(genome: Genome, { ends, inserted }: Junction): Change | undefined {
  const [lower, upper] = ends;
  const contig = genome.contigAt(lower.boundary);
  if (lower.side === upper.side || contig !== genome.contigAt(upper.boundary)) return undefined;
  if (lower.side > 0) {
    return upper.boundary - lower.boundary >= Math.max(MIN_LENGTH, inserted.length)
      ? deletionWith(genome, lower.boundary, upper.boundary, settledLetters(inserted))
      : undefined;
  }
  if (!genome.contigs[contig].circular || upper.boundary <= lower.boundary) return undefined;
  // The lower end reads these on the reverse strand.
  const letters = settledLetters(inserted.map((base) => base ^ 3).reverse());
  return deletionWith(genome, upper.boundary, lower.boundary, letters);
}

/** The stretch with no confident reads on the side of an end that the sample keeps. */
function repeatBehind({ gaps }: Evidence, { boundary, side }: End): Stretch {
  const [first, last] = gaps.vacancyAt(side > 0 ? boundary - 1 : boundary);
  return side > 0 ? [Math.min(first, boundary), boundary] : [boundary, last];
}

/** False for an end in a copy that is itself lost, whose reads are those of other copies. */
function isAttached(evidence: Evidence, end: End): boolean {
  const { gaps, longestInsert, readLength } = evidence;
  // Reads near a copy's end follow their mates to other copies.
  return gaps.uncoveredBases(...repeatBehind(evidence, end)) <= Math.max(longestInsert, readLength);
}

/** Reads join two places, and those between have no confident reads. */
export function findSplitDeletions(findings: Findings): void {
  const { genome, gaps, meanDepth } = findings.evidence;
  for (const junction of findings.junctions) {
    const { clusters } = junction;
    const change = findings.isFree(...clusters) && deletionAt(genome, junction);
    if (!change || !gaps.isVacant(change.from, change.to)) continue;
    if (!clusters.every((cluster) => isAttached(findings.evidence, cluster))) continue;
    const isInsertionSite = clusters.some((cluster) =>
      findings
        .oppositeClusters(cluster)
        .some((other) => isPlaced(other) && !clusters.includes(other)),
    );
    // A repeat has no confident reads either. But it has some reads, and few are split at its ends.
    const isGone =
      gaps.uncoveredBases(change.from, change.to) > 0 ||
      clusters[0].reads + clusters[1].reads >= AMPLE_SPLIT_SHARE * meanDepth;
    if (isGone && !isInsertionSite)
      addDeletion(findings, { ...change, isUnresolved: !junction.isExact }, clusters);
  }
}

/** An element that has moved is gone from its old place, though its reads still map there. */
export function findExcisions(findings: Findings): void {
  for (const junction of findings.junctions) {
    const { clusters, isExact } = junction;
    const change = findings.isFree(...clusters) && deletionAt(findings.evidence.genome, junction);
    if (!change || !isExact || clusters.some(({ reads, spanning }) => spanning > reads / 10))
      continue;
    const isSame = ({ from, to }: Source): boolean =>
      Math.abs(from - change.from) < SITE && Math.abs(to - change.to) < SITE;
    if (findings.sources.some(isSame)) addDeletion(findings, change, clusters);
  }
}

/** Whether a cluster's clip is what a deletion of `length` bases would join to it. */
export function fitsDeletion(genome: Genome, cluster: ClipCluster, length: number): boolean {
  const { boundary, side, bases } = cluster;
  const hit = matchClip(genome, cluster, {
    boundary: boundary + side * length,
    side: -side as Side,
  });
  return hit !== undefined && hit.score >= bases.length / 2;
}

/** Whether the sample goes on from a hit, and none of its reads leave there for another place. */
function isRetained(findings: Findings, hit: ClipHit, length: number): boolean {
  const [from, to] = repeatBehind(findings.evidence, hit);
  return (
    isAttached(findings.evidence, hit) &&
    findings
      .clustersAt(from - SITE, to + SITE)
      .every(
        (each) =>
          each.side !== hit.side ||
          !isPlaced(each) ||
          fitsDeletion(findings.evidence.genome, each, length),
      )
  );
}

/** The deletion from a cluster to one of its clip's hits, if the coverage bears that out. */
function deletionTo(findings: Findings, cluster: ClipCluster, hit: ClipHit): Change | undefined {
  const { genome, gaps } = findings.evidence;
  const contig = genome.contigAt(cluster.boundary);
  if (hit.side === cluster.side || hit.score < MIN_FAR_SCORE) return undefined;
  if (genome.contigAt(hit.boundary) !== contig) return undefined;
  const [{ boundary: from }, { boundary: to }] = cluster.side > 0 ? [cluster, hit] : [hit, cluster];
  if (to < from && !genome.contigs[contig].circular) return undefined;
  const length = lengthOf(piecesOf(genome, from, to));
  const isShown =
    gaps.uncoveredBases(from, to) >= MIN_LENGTH &&
    gaps.isVacant(from, to) &&
    // With no reads split at the far end, only coverage says that all this is gone.
    gaps.confidentBases(from, to) <= 2 * findings.evidence.readLength + length / 50 &&
    isRetained(findings, hit, to - from);
  if (!isShown || hit.mismatches > 1 + cluster.bases.length / 25) return undefined;
  const [first, end] = from < to ? leftmost(genome, from, to) : [from, to];
  return { from: first, to: end, inserted: '' };
}

/**
 * A deletion that ends at a mobile element has one cluster that can be placed. Its clip fits every
 * copy of the element, and the coverage tells which one it is.
 */
export function findOneSidedDeletions(findings: Findings, hits: Map<ClipCluster, ClipHit[]>): void {
  const { genome } = findings.evidence;
  for (const [cluster, places] of hits) {
    if (!findings.isFree(cluster) || !isPlaced(cluster)) continue;
    const changes = places.flatMap((hit) => deletionTo(findings, cluster, hit) ?? []);
    if (changes.length !== 1) continue;
    const [{ from, to }] = changes;
    const mirrors = piecesOf(genome, from, to)
      .flatMap(([start, end]) => findings.clustersAt(start - SITE, end + SITE))
      .filter((each) => each !== cluster && each.side !== cluster.side && findings.isFree(each))
      .filter((each) => fitsDeletion(genome, each, to - from));
    addDeletion(findings, changes[0], [cluster, ...mirrors]);
  }
}
