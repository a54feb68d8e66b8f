import { CLUSTER } from '../../../kernel/bindings.js';
import { ADAPTERS } from '../../../seq/adapters.js';
import { decodeBases } from '../../../seq/bases.js';
import { collectIndels, type Indel } from '../records/indels.js';
import type { Region } from '../records/region.js';
import { CLUSTER_BASES, JITTER, MIN_CLIP, UNSETTLED_QUALITY } from './clip-limits.js';

/** Which way the sample leaves the reference: 1 going right, -1 going left. */
export type Side = 1 | -1;

/** A position where several reads are clipped and go on with the same other sequence. */
export interface ClipCluster {
  /** The position of the first base after the break. */
  boundary: number;
  side: Side;
  reads: number;
  /** How many of them are confidently placed. */
  confident: number;
  /** The confident reads that follow the reference across the break. */
  spanning: number;
  /** The consensus of the clipped bases, reading away from the break. See `settledLetters`. */
  bases: Uint8Array;
  /** The consensus of the aligned bases, reading from the break inwards. */
  inner: Uint8Array;
}

const MIN_SPANNING_SHARE = 0.5;

/** The letters of a cluster's bases, with N for those that its reads do not settle. */
export function settledLetters(bases: Uint8Array): string {
  return decodeBases(bases.map((base) => (base >> 2 > UNSETTLED_QUALITY ? base : 0)));
}

/** Reads that end inside an insertion stay clipped, though others span it and it is a variant. */
function isInsertionEdge({ boundary, reads }: ClipCluster, origin: number, indel: Indel): boolean {
  const pos = boundary - origin;
  return (
    indel.reads >= MIN_SPANNING_SHARE * reads &&
    pos > indel.anchor - JITTER &&
    pos <= indel.tractEnd + JITTER
  );
}

function startsAnAdapter(bases: Uint8Array): boolean {
  return ADAPTERS.some((adapter) =>
    adapter.includes(decodeBases(bases, 0, Math.min(bases.length, adapter.length))),
  );
}

function clustersOnSide(region: Region, side: Side): ClipCluster[] {
  const { kernel, origin } = region;
  const { bytes, i32, usize } = CLUSTER;
  const count = kernel.exports.findClusters(side, region.from, region.to);
  return kernel
    .readStructs(kernel.exports.clusters.value, count, bytes, (words, at) => {
      const pos = words[at + i32.pos];
      const bases = kernel.take(Uint8Array, words[at + usize.bases], words[at + i32.length]);
      const shared = bases.subarray(0, words[at + i32.sharedLength]);
      if (!region.touchesTarget(pos - 1, pos + 1) || startsAnAdapter(shared)) return undefined;
      return {
        boundary: origin + pos,
        side,
        reads: words[at + i32.reads],
        confident: words[at + i32.confident],
        spanning: words[at + i32.spanning],
        bases,
        inner: kernel.take(Uint8Array, words[at + usize.inner], CLUSTER_BASES),
      };
    })
    .filter((cluster) => cluster !== undefined);
}

/** The clusters in a region. Reads that run off a contig or into unknown bases make none. */
export function findClipClusters(region: Region): ClipCluster[] {
  const clusters = ([1, -1] as const).flatMap((side) =>
    region.kernel.withTemporaryMemory(() => clustersOnSide(region, side)),
  );
  if (clusters.length === 0) return [];
  const insertions = collectIndels(region, 2).filter(({ length }) => length >= MIN_CLIP);
  return clusters
    .filter((cluster) => !insertions.some((each) => isInsertionEdge(cluster, region.origin, each)))
    .sort((a, b) => a.boundary - b.boundary || b.side - a.side);
}
