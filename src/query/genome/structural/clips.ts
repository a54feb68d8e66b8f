import { ADAPTERS } from '../../../seq/adapters.js';
import {
  decodeBases,
  KNOWN,
  majorityBases,
  reverseComplement,
  sameBase,
} from '../../../seq/bases.js';
import { collectIndels, type Indel } from '../records/indels.js';
import { GAPPED_OR_CLIPPED } from '../records/marks.js';
import type { Region } from '../records/region.js';
import { CONFIDENT_MAPQ } from '../records/records.js';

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

const MIN_CLIP = 5;
const MIN_CLIP_QUALITY = 10;
const MAX_BASES = 100;
const MIN_AGREEMENT = 0.85;
const MIN_SHARE_OF_DEPTH = 0.05;
const MIN_SPANNING_SHARE = 0.5;
/** A read with an error near the break is clipped a little early. */
const JITTER = 8;
/** To tell against a break, a read needs what a clipped one has: bases to place it, and some beyond. */
const SPAN = { inner: 20, outer: 8 };
/** In a consensus, the quality of a base that under two reads, or under this share of them, have. */
const UNSETTLED = { quality: 1, share: 0.75 };

interface Clips {
  pos: number;
  side: Side;
  confident: number;
  copies: Uint8Array[];
  inners: Uint8Array[];
}

/** The clipped bases of one end that vote, reading outwards, up to where they turn poor. */
function clippedBases({ records }: Region, record: number, side: Side, clip: number): Uint8Array {
  const bases = records.bytes.subarray(records.basesAt(record));
  const from = side > 0 ? records.length(record) - clip : 0;
  if (from < records.voteFrom(record) || from + clip > records.voteTo(record))
    return bases.subarray(0, 0);
  const outward = side > 0 ? bases.subarray(from, from + clip) : reverseComplement(bases, clip);
  const poor = outward.findIndex(
    (base, i) => Math.max(base, outward[i + 1] ?? 0) >> 2 < MIN_CLIP_QUALITY,
  );
  return outward.subarray(0, Math.min(MAX_BASES, poor < 0 ? clip : poor));
}

/** By position * side. */
function gatherClips(region: Region): Map<number, Clips> {
  const broken = region.marked(GAPPED_OR_CLIPPED);
  const { records, reads, starts } = region;
  const found = new Map<number, Clips>();
  const add = (record: number, clip: number, side: Side, pos: number): void => {
    if (clip < MIN_CLIP) return;
    const bases = clippedBases(region, record, side, clip);
    if (bases.length < MIN_CLIP) return;
    const clips = found.get(pos * side) ?? { pos, side, confident: 0, copies: [], inners: [] };
    found.set(pos * side, clips);
    clips.copies.push(bases);
    const read = records.bytes.subarray(records.basesAt(record));
    const length = records.length(record);
    clips.inners.push(
      side > 0 ? reverseComplement(read, length - clip) : read.subarray(clip, length),
    );
    if (records.mapq(record) >= CONFIDENT_MAPQ) clips.confident++;
  };
  for (const read of broken) {
    const record = reads[read];
    add(record, records.leftClip(record), -1, starts[read]);
    add(record, records.rightClip(record), 1, starts[read] + records.span(record));
  }
  return found;
}

/** The letters of a cluster's bases, with N for those that its reads do not settle. */
export function settledLetters(bases: Uint8Array): string {
  return decodeBases(bases.map((base) => (base >> 2 > UNSETTLED.quality ? base : 0)));
}

function markUnsettled(consensus: Uint8Array, copies: Uint8Array[]): Uint8Array {
  return consensus.map((base, i) => {
    const reaching = copies.filter((copy) => i < copy.length);
    const agreeing = reaching.filter((copy) => sameBase(copy[i], base)).length;
    const isSettled = agreeing >= Math.max(2, UNSETTLED.share * reaching.length);
    return isSettled || base < KNOWN ? base : (UNSETTLED.quality << 2) | (base & 3);
  });
}

/** The clipped bases, if the reads agree on them as far as two reach. */
function consensusOf(copies: Uint8Array[]): Uint8Array | undefined {
  const [longest, length] = copies.map((copy) => copy.length).sort((a, b) => b - a);
  const consensus = majorityBases(copies, longest);
  let agreeing = 0;
  let all = 0;
  for (const copy of copies) {
    for (let i = 0; i < Math.min(length, copy.length); i++, all++)
      if (sameBase(copy[i], consensus[i])) agreeing++;
  }
  const start = decodeBases(consensus, 0, Math.min(length, 12));
  // Each base of two reads agrees with their consensus at least half the time, whatever it is.
  const needed = MIN_AGREEMENT + (1 - MIN_AGREEMENT) / copies.length;
  return agreeing >= needed * all && !ADAPTERS.some((adapter) => adapter.includes(start))
    ? markUnsettled(consensus, copies)
    : undefined;
}

function countSpanning(region: Region, pos: number, side: Side): number {
  const [before, after] = side > 0 ? [SPAN.inner, SPAN.outer] : [SPAN.outer, SPAN.inner];
  const { records, reads, starts } = region;
  const last = region.firstFrom(pos - before + 1);
  let spanning = 0;
  for (let read = region.firstFrom(pos - region.reach); read < last; read++) {
    const record = reads[read];
    if (
      starts[read] + records.span(record) >= pos + after &&
      records.mapq(record) >= CONFIDENT_MAPQ &&
      records.voteTo(record) > 0
    )
      spanning++;
  }
  return spanning;
}

/** Reads that end inside an insertion stay clipped, though others span it and it is a variant. */
function isInsertionEdge({ boundary, reads }: ClipCluster, origin: number, indel: Indel): boolean {
  const pos = boundary - origin;
  return (
    indel.length >= MIN_CLIP &&
    indel.reads >= MIN_SPANNING_SHARE * reads &&
    pos > indel.anchor - JITTER &&
    pos <= indel.tractEnd + JITTER
  );
}

/** The clusters in a region. Reads that run off a contig or into unknown bases make none. */
export function findClipClusters(region: Region): ClipCluster[] {
  const found = gatherClips(region);
  const clusters: ClipCluster[] = [];
  for (const [key, { pos, side, confident, copies, inners }] of found) {
    if (
      copies.length < 2 ||
      pos < region.from ||
      pos >= region.to ||
      !region.touchesTarget(pos - 1, pos + 1)
    )
      continue;
    if (
      region.reference.subarray(pos - JITTER, pos + JITTER).filter((base) => base < KNOWN).length >
      2
    )
      continue;
    let reads = 0;
    let strongest = true;
    for (let shift = -JITTER; shift <= JITTER; shift++) {
      const near = found.get(key + shift)?.copies.length ?? 0;
      reads += near;
      if (near > copies.length || (near === copies.length && shift > 0)) strongest = false;
    }
    const bases =
      strongest &&
      reads >= MIN_SHARE_OF_DEPTH * region.depthAt(side > 0 ? pos - 1 : pos) &&
      consensusOf(copies);
    if (bases)
      clusters.push({
        boundary: region.origin + pos,
        side,
        reads,
        confident,
        spanning: countSpanning(region, pos, side),
        bases,
        inner: markUnsettled(majorityBases(inners, MAX_BASES), inners),
      });
  }
  const indels = clusters.length > 0 ? collectIndels(region, 2) : [];
  return clusters
    .filter((cluster) => !indels.some((indel) => isInsertionEdge(cluster, region.origin, indel)))
    .sort((a, b) => a.boundary - b.boundary || b.side - a.side);
}
