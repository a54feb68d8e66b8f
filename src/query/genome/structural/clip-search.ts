// Where in the reference clipped reads go on. A clip may be too short for the index, and all copies
// of a repeat are wanted, so one pass over the genome looks for all clips at once.
import { KNOWN, reverseComplement, sameBase } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import type { ClipCluster, Side } from './clips.js';
import { flankOf } from './junctions.js';
import type { End } from './pairs.js';

/** A place whose flank is a cluster's clipped bases. */
export interface ClipHit extends End {
  /** About the number of matching bases: chance gives it once in 4 ** score tries. */
  score: number;
  mismatches: number;
}

/** So many bases at a junction may come from neither side. */
export const MAX_UNTEMPLATED = 10;
/** A mismatch has three ways to be one, and many places to be in. */
const MISMATCH_COST = 3;
const MAX_MISMATCH_SHARE = 0.04;
const SEEDS_PER_CLIP = 4;
/** A clip with more seed matches than this is simple sequence, or too common to trace. */
const MAX_TRIES = 2000;
const SEED_BASES = { least: 8, most: 14 };

/** Most places are chance. This rules them out by the packed codes, before any flank is unpacked. */
function differsBeyondJunction(
  genome: Genome,
  bases: Uint8Array,
  end: End,
  allowed: number,
): boolean {
  const { boundary, side } = end;
  const first = side > 0 ? boundary - 1 : boundary;
  const complement = side > 0 ? 3 : 0;
  let mismatches = 0;
  for (let i = MAX_UNTEMPLATED; i < bases.length && mismatches <= allowed; i++)
    if ((genome.codeAt(first - side * i) ^ complement) !== (bases[i] & 3)) mismatches++;
  return mismatches > allowed;
}

/** How well a clip is the flank at a place, if it is that at all. */
export function matchClip(genome: Genome, { bases }: ClipCluster, end: End): ClipHit | undefined {
  const allowed = 1 + MAX_MISMATCH_SHARE * bases.length;
  if (differsBeyondJunction(genome, bases, end, allowed)) return undefined;
  const flank = flankOf(genome, end, bases.length);
  let best: ClipHit | undefined;
  let score = 0;
  let mismatches = 0;
  for (let i = bases.length - 1; i >= 0; i--) {
    const isSame = sameBase(bases[i], flank[i]);
    score += isSame ? 1 : -MISMATCH_COST;
    mismatches += +!isSame;
    if (mismatches > allowed && !best) return undefined;
    if (i > MAX_UNTEMPLATED || mismatches > allowed) continue;
    // Leaving out the first bases costs as a mismatch does.
    const own = score - (i > 0 ? MISMATCH_COST : 0);
    if (own > (best?.score ?? 0))
      best = { boundary: end.boundary, side: end.side, score: own, mismatches };
  }
  if (best) best.mismatches = mismatches;
  return best;
}

interface Seed {
  cluster: number;
  side: Side;
  /** From the seed's first base in the genome to the boundary that it implies. */
  shift: number;
}

function seedsOf(clusters: ClipCluster[], k: number): Map<number, Seed[]> {
  const seeds = new Map<number, Seed[]>();
  const add = (bases: Uint8Array, seed: Seed): void => {
    const kmer = bases.reduce((code, base) => (code << 2) | (base & 3), 0);
    seeds.set(kmer, [...(seeds.get(kmer) ?? []), seed]);
  };
  for (const [cluster, { bases }] of clusters.entries()) {
    const last = Math.min(bases.length - k, (SEEDS_PER_CLIP - 1) * k);
    for (let seed = 0; last >= 0 && seed < SEEDS_PER_CLIP; seed++) {
      const offset = Math.round((last * seed) / (SEEDS_PER_CLIP - 1));
      const kmer = bases.subarray(offset, offset + k);
      if (kmer.some((base) => base < KNOWN)) continue;
      add(kmer, { cluster, side: -1, shift: -offset });
      add(reverseComplement(kmer), { cluster, side: 1, shift: k + offset });
    }
  }
  return seeds;
}

/** Calls `visit` with the first position of each k-mer of the genome that is among `kmers`. */
function scanGenome(
  { packed, starts, end }: Genome,
  k: number,
  kmers: Iterable<number>,
  visit: (kmer: number, position: number) => void,
): void {
  const wanted = new Int32Array(4 ** k / 32);
  // A large genome's table does not fit the cache, so the k-mer's last ten bases are tried first.
  const endings = new Int32Array(2 ** 20 / 32);
  const endingMask = endings.length - 1;
  for (const kmer of kmers) {
    wanted[kmer >> 5] |= 1 << kmer;
    endings[(kmer >> 5) & endingMask] |= 1 << kmer;
  }
  const mask = (4 ** k - 1) | 0;
  const words = Math.ceil(end / 16);
  for (let word = starts[0] / 16, kmer = 0; word < words; word++) {
    for (let i = 0, bits = packed[word]; i < 16; i++, bits >>= 2) {
      kmer = ((kmer << 2) | (bits & 3)) & mask;
      if (!(endings[(kmer >> 5) & endingMask] & (1 << kmer))) continue;
      if (wanted[kmer >> 5] & (1 << kmer)) visit(kmer, 16 * word + i + 1 - k);
    }
  }
}

/** Each cluster's hits, in order of position. */
export function searchClips(genome: Genome, clusters: ClipCluster[]): Map<ClipCluster, ClipHit[]> {
  const { least, most } = SEED_BASES;
  const k = Math.max(least, Math.min(most, Math.floor(Math.log2(genome.length) / 2)));
  const seeds = seedsOf(clusters, k);
  // Each place is its boundary times its side.
  const places = clusters.map(() => new Set<number>());
  if (seeds.size > 0) {
    scanGenome(genome, k, seeds.keys(), (kmer, position) => {
      for (const { cluster, side, shift } of seeds.get(kmer) ?? [])
        if (places[cluster].size <= MAX_TRIES) places[cluster].add((position + shift) * side);
    });
  }
  return new Map(
    clusters.map((cluster, i) => [
      cluster,
      Array.from(places[i].size > MAX_TRIES ? [] : places[i])
        .map((place) =>
          matchClip(genome, cluster, { boundary: Math.abs(place), side: place < 0 ? -1 : 1 }),
        )
        .filter((hit) => hit !== undefined)
        .sort((a, b) => a.boundary - b.boundary),
    ]),
  );
}
