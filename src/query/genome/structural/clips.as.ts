// Finds the positions where several reads are clipped and go on with the same other sequence.
import { KNOWN } from '../../../seq/bases';
import { addCopy, agreeingAt, clearColumns, copiesAt, majorityAt } from '../../../seq/columns.as';
import { allocate } from '../../../kernel/memory.as';
import {
  clippedRecord,
  clipPos,
  firstClipped,
  listClips,
  MIN_CLIP_QUALITY,
} from '../records/clip-piles.as';
import { CONFIDENT_MAPQ } from '../records/records';
import { Record } from '../records/records.as';
import { depthAt, endOf, firstFrom, reach, recordOf, referenceAt } from '../records/region.as';
import { CLUSTER_BASES, JITTER, MIN_CLIP, UNSETTLED_QUALITY } from './clip-limits';

const MIN_AGREEMENT = 0.85;
const MIN_SHARE_OF_DEPTH = 0.05;
/** To tell against a break, a read needs what a clipped one has: bases to place it, and some beyond. */
const SPAN_INNER = 20;
const SPAN_OUTER = 8;
/** A base of a consensus is settled if two reads have it, and this share of them. */
const SETTLED_SHARE = 0.75;
/** A break with more unknown bases than this around it is where reads run off the reference. */
const MAX_UNKNOWN = 2;

/** The kernel's form of a `ClipCluster` of clips.ts, which describes the fields. */
@unmanaged
export class Cluster {
  pos: i32;
  reads: i32;
  confident: i32;
  spanning: i32;
  /** How many `bases` it has, and how many of them two reads reach. */
  length: i32;
  sharedLength: i32;
  bases: usize;
  inner: usize;
}

/** Set by `findClusters`: the address of a list of `Cluster`. */
export let clusters: usize = 0;
let clipCount = 0;

/** How many clipped bases, reading outwards, come before they turn poor. None unless all vote. */
function goodLength(record: Record, side: i32): i32 {
  const clip = record.clip(side);
  const first = firstClipped(record, side);
  if (!record.votes(first) || !record.votes(first + side * (clip - 1))) return 0;
  let length = 0;
  for (let at = record.bases + first; length < min(clip, CLUSTER_BASES); length++, at += side) {
    const next = length + 1 < clip ? <i32>load<u8>(at + side) : 0;
    if (max<i32>(load<u8>(at), next) >> 2 < MIN_CLIP_QUALITY) break;
  }
  return length;
}

function isLongClip(record: Record, side: i32): bool {
  return goodLength(record, side) >= MIN_CLIP;
}

/** The end of the run of clips that lie where `first` does. */
function endOfRun(first: i32): i32 {
  let end = first + 1;
  while (end < clipCount && clipPos(end) == clipPos(first)) end++;
  return end;
}

/**
 * The clips within JITTER of those in [first, end), or 0 if another position there has more. Of two
 * that tie, the one further out wins.
 */
function readsAround(first: i32, end: i32, side: i32): i32 {
  const pos = clipPos(first);
  let from = first;
  while (from > 0 && clipPos(from - 1) >= pos - JITTER) from--;
  let to = from;
  while (to < clipCount && clipPos(to) <= pos + JITTER) {
    const next = endOfRun(to);
    if (next - to + i32((clipPos(to) - pos) * side > 0) > end - first) return 0;
    to = next;
  }
  return to - from;
}

function isBesideUnknown(pos: i32): bool {
  let unknown = 0;
  for (let at = pos - JITTER; at < pos + JITTER; at++) unknown += i32(referenceAt(at) < KNOWN);
  return unknown > MAX_UNKNOWN;
}

/** Lays the clips [first, end) in columns. True if they agree as far as two reach. */
function clipsAgree(cluster: Cluster, first: i32, end: i32, side: i32): bool {
  clearColumns(CLUSTER_BASES);
  cluster.length = cluster.sharedLength = 0;
  for (let clip = first; clip < end; clip++) {
    const record = clippedRecord(clip);
    const length = goodLength(record, side);
    addCopy(record.bases + firstClipped(record, side), side, length);
    cluster.sharedLength = max(cluster.sharedLength, min(cluster.length, length));
    cluster.length = max(cluster.length, length);
  }
  let agreeing = 0;
  let all = 0;
  for (let column = 0; column < cluster.sharedLength; column++) {
    agreeing += agreeingAt(column);
    all += copiesAt(column);
  }
  // Each base of two reads agrees with their consensus at least half the time, whatever it is.
  const needed = MIN_AGREEMENT + (1 - MIN_AGREEMENT) / <f64>(end - first);
  return <f64>agreeing >= needed * <f64>all;
}

/** The consensus of the first `length` columns, in a new block. */
function spellColumns(length: i32): usize {
  const bases = allocate(length);
  for (let column = 0; column < length; column++) {
    const base = majorityAt(column);
    const least = max<f64>(2, SETTLED_SHARE * <f64>copiesAt(column));
    const isSettled = base < KNOWN || <f64>agreeingAt(column) >= least;
    store<u8>(bases + column, isSettled ? base : (UNSETTLED_QUALITY << 2) | (base & 3));
  }
  return bases;
}

function countSpanning(pos: i32, side: i32): i32 {
  const last = firstFrom(pos - (side > 0 ? SPAN_INNER : SPAN_OUTER) + 1);
  const end = pos + (side > 0 ? SPAN_OUTER : SPAN_INNER);
  let spanning = 0;
  for (let read = firstFrom(pos - reach); read < last; read++) {
    const record = recordOf(read);
    spanning += i32(endOf(read) >= end && <i32>record.mapq >= CONFIDENT_MAPQ && record.voteTo > 0);
  }
  return spanning;
}

/** Fills in a cluster from the clips [first, end), which share a position. False if they make none. */
function makeCluster(cluster: Cluster, first: i32, end: i32, side: i32): bool {
  const pos = (cluster.pos = clipPos(first));
  cluster.reads = readsAround(first, end, side);
  const depth = <f64>depthAt(side > 0 ? pos - 1 : pos);
  if (cluster.reads == 0 || <f64>cluster.reads < MIN_SHARE_OF_DEPTH * depth) return false;
  if (isBesideUnknown(pos) || !clipsAgree(cluster, first, end, side)) return false;
  cluster.bases = spellColumns(cluster.length);
  cluster.spanning = countSpanning(pos, side);
  cluster.confident = 0;
  clearColumns(CLUSTER_BASES);
  for (let clip = first; clip < end; clip++) {
    const record = clippedRecord(clip);
    const length = min(CLUSTER_BASES, <i32>record.length - record.clip(side));
    addCopy(record.bases + firstClipped(record, side) - side, -side, length);
    cluster.confident += i32(<i32>record.mapq >= CONFIDENT_MAPQ);
  }
  cluster.inner = spellColumns(CLUSTER_BASES);
  return true;
}

/** Finds the clusters of one side at positions [from, to), in order, and returns their number. */
export function findClusters(side: i32, from: i32, to: i32): i32 {
  clipCount = listClips(side, isLongClip);
  clusters = allocate((clipCount / 2) * offsetof<Cluster>());
  let count = 0;
  for (let first = 0; first < clipCount;) {
    const end = endOfRun(first);
    const cluster = changetype<Cluster>(clusters + count * offsetof<Cluster>());
    if (end - first >= 2 && clipPos(first) >= from && clipPos(first) < to)
      count += i32(makeCluster(cluster, first, end, side));
    first = end;
  }
  return count;
}
