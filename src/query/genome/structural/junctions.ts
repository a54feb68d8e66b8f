// Reads across a junction are clipped at both its ends, and what is clipped at one end is the
// reference at the other. So ends are paired by comparing clips with flanks, which needs no index
// and works for clips too short to map.
import { KNOWN, reverseComplement, sameBase } from '../../../seq/bases.js';
import { editDistance } from '../../../seq/edit-distance.js';
import type { Genome } from '../../../seq/genome.js';
import { MISMATCH } from '../../../seq/scores.js';
import type { ClipCluster, Side } from './clips.js';
import type { End } from './pairs.js';

export interface Junction {
  /** The lower end first. Where the ends are alike, the break is put as far left as it can go. */
  ends: [End, End];
  /** Bases between the ends that come from neither, as the lower end reads them. */
  inserted: Uint8Array;
  clusters: [ClipCluster, ClipCluster];
  /** False if the ends may be off by a short indel. */
  isExact: boolean;
}

const K = 8;
/** The two ends may be alike for this many bases. */
const MAX_HOMOLOGY = 60;
/** Beyond this score, one partner is no better proved than another. */
const AMPLE_SCORE = 60;
const FLANK = MAX_HOMOLOGY + 100;
/** So many mismatches within so many bases show that reads have a gap there. */
const GAP_SIGN = { mismatches: 4, bases: 8 };
/** A k-mer in more flanks than this is simple sequence. */
const MAX_FLANKS = 100;

/** The reference on the aligned side of a cluster, as a read that arrives there reads it. */
export function flankOf(genome: Genome, { boundary, side }: End, length = FLANK): Uint8Array {
  return side > 0
    ? reverseComplement(genome.unpack(boundary - length, boundary))
    : genome.unpack(boundary, boundary + length);
}

/** Visits the k-mers that have no unknown base. `k` is at most 15. */
export function forEachKmer(
  bases: Uint8Array,
  k: number,
  visit: (kmer: number, offset: number) => void,
): void {
  const mask = (1 << (2 * k)) - 1;
  for (let i = 0, kmer = 0, known = 0; i < bases.length; i++) {
    kmer = ((kmer << 2) | (bases[i] & 3)) & mask;
    known = bases[i] < KNOWN ? 0 : known + 1;
    if (known >= k) visit(kmer, i + 1 - k);
  }
}

/**
 * The best score of the clip's start against the flank, with clip base i over flank base i + shift.
 * A score under `least` may come out too low.
 */
function overlapScore(clip: Uint8Array, flank: Uint8Array, shift: number, least = 0): number {
  let best = 0;
  for (let i = Math.max(0, -shift), score = 0; i < clip.length; i++) {
    const reachable = score + clip.length - i;
    if (reachable <= best || reachable < least) break;
    const own = clip[i];
    const other = flank[i + shift];
    // As `sameBase`, without its branches: most flanks match by chance, and none can be foreseen.
    const difference = ((own ^ other) & 3) | (((own - KNOWN) | (other - KNOWN)) >>> 31);
    score += 1 - (MISMATCH + 1) * ((difference + 3) >> 2);
    if (score > best) best = score;
  }
  return best;
}

/** Whether a cluster's reads have a gap among their last `length` aligned bases. */
function hasGap(genome: Genome, cluster: ClipCluster, length: number): boolean {
  const flank = flankOf(genome, cluster, length + GAP_SIGN.bases);
  const differing = [...flank.keys()].filter(
    (i) => cluster.inner[i] >= KNOWN && !sameBase(cluster.inner[i], flank[i]),
  );
  return differing.some((at, i) => differing[i + GAP_SIGN.mismatches - 1] - at < GAP_SIGN.bases);
}

/**
 * Both ends claim the `shared` bases, though they may not both match them all. Returns how many
 * the lower end should give up: the cut that fits the reads best, and of those the leftmost.
 * An end with a gap there gives up nothing, as its reads and the reference are out of step.
 */
function bestCut(
  genome: Genome,
  lower: ClipCluster,
  upper: ClipCluster,
  shared: number,
): number | undefined {
  const own = flankOf(genome, lower, shared);
  const other = reverseComplement(flankOf(genome, upper, shared));
  const least = hasGap(genome, upper, shared) ? shared : 0;
  const most = hasGap(genome, lower, shared) ? 0 : shared;
  let best = least;
  for (let given = least + 1, gain = 0, bestGain = 0; given <= most; given++) {
    const base = lower.inner[given - 1];
    gain += +sameBase(base, other[given - 1]) - +sameBase(base, own[given - 1]);
    if (gain < bestGain || (gain === bestGain && lower.side < 0)) continue;
    [best, bestGain] = [given, gain];
  }
  return least <= most ? best : undefined;
}

/** A positive shift is bases that both ends match, and a negative one bases that neither does. */
function makeJunction(genome: Genome, a: ClipCluster, b: ClipCluster, shift: number): Junction {
  const [lower, upper] = b.boundary < a.boundary ? [b, a] : [a, b];
  const shared = Math.max(0, shift);
  const given = bestCut(genome, lower, upper, shared);
  const retreat = ({ boundary, side }: End, bases: number): End => ({
    boundary: boundary - side * bases,
    side,
  });
  const between = a.bases.subarray(0, Math.max(0, -shift));
  return {
    ends: [retreat(lower, given ?? 0), retreat(upper, shared - (given ?? 0))],
    inserted: a === lower ? between : reverseComplement(between),
    clusters: [lower, upper],
    isExact: given !== undefined,
  };
}

/** Joins each cluster to the one that explains its clip best, if any does. */
export function pairClusters(genome: Genome, clusters: ClipCluster[]): Junction[] {
  const flanks = clusters.map((cluster) => flankOf(genome, cluster));
  // For each k-mer, its places in the flanks, as cluster * FLANK + offset.
  const places = new Array<number[] | undefined>(4 ** K);
  for (const [cluster, flank] of flanks.entries()) {
    forEachKmer(flank.subarray(0, MAX_HOMOLOGY + K), K, (kmer, offset) =>
      (places[kmer] ??= []).push(cluster * FLANK + offset),
    );
  }
  // Chance reaches about one point for each factor of 4 in the comparisons that could be made.
  const minScore = 12 + Math.log2(clusters.length ** 2 * MAX_HOMOLOGY) / 2;
  const junctions = new Map<number, Junction>();
  for (const [own, cluster] of clusters.entries()) {
    let best = { score: minScore, other: -1, shift: 0 };
    forEachKmer(cluster.bases, K, (kmer, at) => {
      const found = places[kmer];
      if (!found || found.length > MAX_FLANKS + clusters.length / 100) return;
      for (const place of found) {
        const other = Math.floor(place / FLANK);
        const offset = place % FLANK;
        const shift = offset - at;
        if (
          other === own ||
          (at > 0 && offset > 0 && sameBase(cluster.bases[at - 1], flanks[other][offset - 1]))
        )
          continue;
        const least = Math.ceil(0.7 * Math.min(30, cluster.bases.length + Math.min(0, shift)));
        const outward = overlapScore(cluster.bases, flanks[other], shift, least);
        if (outward < least) continue;
        const proof = outward + overlapScore(clusters[other].bases, flanks[own], shift);
        // Among the copies of a repeat, which all fit, the nearest is the likeliest.
        const score =
          Math.min(proof, AMPLE_SCORE) -
          Math.log10(1 + Math.abs(clusters[other].boundary - cluster.boundary)) / 10;
        if (score > best.score) best = { score, other, shift };
      }
    });
    const key = Math.min(own, best.other) * clusters.length + Math.max(own, best.other);
    if (best.other >= 0 && !junctions.has(key))
      junctions.set(key, makeJunction(genome, cluster, clusters[best.other], best.shift));
  }
  return [...junctions.values()];
}

/** True if two junctions join the same two sites from opposite sides, as an inversion's do. */
export function mirrors(a: Junction, b: Junction): boolean {
  return a.ends.every(
    (end, i) =>
      end.side !== b.ends[i].side && Math.abs(end.boundary - b.ends[i].boundary) <= MAX_HOMOLOGY,
  );
}

/** False if the clip is just the reference with a few variants close together. */
export function divergesFromReference(
  genome: Genome,
  { boundary, side, bases }: ClipCluster,
): boolean {
  const onward = flankOf(genome, { boundary, side: -side as Side }, bases.length);
  return bases.length >= 10 && editDistance(bases, onward) > 0.35 * bases.length;
}
