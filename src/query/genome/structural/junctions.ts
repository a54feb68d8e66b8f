// Reads across a junction are clipped at both its ends, and what is clipped at one end is the
// reference at the other. So ends are paired by comparing clips with flanks, which needs no index
// and works for clips too short to map.
import { BREAK, type JunctionsExports } from '../../../kernel/bindings.js';
import { Kernel } from '../../../kernel/kernel.js';
import { KNOWN, reverseComplement, sameBase } from '../../../seq/bases.js';
import { editDistance } from '../../../seq/edit-distance.js';
import type { Genome } from '../../../seq/genome.js';
import { CLUSTER_BASES, FLANK, MAX_HOMOLOGY } from './clip-limits.js';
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

/** So many mismatches within so many bases show that reads have a gap there. */
const GAP_SIGN = { mismatches: 4, bases: 8 };

/** The reference on the aligned side of a cluster, as a read that arrives there reads it. */
export function flankOf(genome: Genome, { boundary, side }: End, length = FLANK): Uint8Array {
  return side > 0
    ? reverseComplement(genome.unpack(boundary - length, boundary))
    : genome.unpack(boundary, boundary + length);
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

/** For each cluster: the number of the one that explains its clip best, or -1, and their shift. */
function findPartners(genome: Genome, clusters: ClipCluster[]): { other: number; shift: number }[] {
  const kernel = new Kernel<JunctionsExports>(new URL('junctions.wasm', import.meta.url));
  const { length } = clusters;
  const { bytes, f64, i32 } = BREAK;
  const [breaks, clips, flanks] = [bytes, CLUSTER_BASES, FLANK].map((size) =>
    kernel.allocate(size * length),
  );
  clusters.forEach((cluster, i) => {
    kernel.floats[(breaks + i * bytes) / 8 + f64.boundary] = cluster.boundary;
    kernel.words[(breaks + i * bytes) / 4 + i32.length] = cluster.bases.length;
    kernel.bytes.set(cluster.bases, clips + i * CLUSTER_BASES);
    kernel.bytes.set(flankOf(genome, cluster), flanks + i * FLANK);
  });
  kernel.exports.findPartners(breaks, clips, flanks, length);
  return kernel.readStructs(breaks, length, bytes, (words, at) => ({
    other: words[at + i32.partner],
    shift: words[at + i32.shift],
  }));
}

/** Joins each cluster to the one that explains its clip best, if any does. */
export function pairClusters(genome: Genome, clusters: ClipCluster[]): Junction[] {
  if (clusters.length < 2) return [];
  const junctions = new Map<number, Junction>();
  for (const [own, { other, shift }] of findPartners(genome, clusters).entries()) {
    const key = Math.min(own, other) * clusters.length + Math.max(own, other);
    if (other >= 0 && !junctions.has(key))
      junctions.set(key, makeJunction(genome, clusters[own], clusters[other], shift));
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
