// The region in hand: see region.ts. Reading headers in sorted order misses the cache. So each is
// read once, in the order of memory, and what the passes need of every read is kept in columns.
import { MATE_UNMAPPED, PAIRED, PROPER_PAIR, UNMAPPED } from '../../../formats/sam/sam-flags';
import { matchingLength } from '../../../seq/bases.as';
import { DELETION, MATCH } from '../../../seq/cigar';
import { sortByKey } from '../../../seq/sorted.as';
import { newSteps } from '../../../seq/steps.as';
import { allocate } from '../../../kernel/memory.as';
import { CONFIDENT_MAPQ } from './records';
import { HEADER_BYTES, Record } from './records.as';
import { GAPPED_OR_CLIPPED, DISCORDANT, LOW_MAPQ } from './marks';

/** From `offsetAt`: the read has a deletion there, or does not reach there. */
export const DELETED = -1;
export const ABSENT = -2;

/** An unmapped read's key has this bit, which sorts it after the others. */
const LAST = 1 << 21;

export let origin: i64 = 0;
export let reach = 0;
/** The records are the tiles of long reads. */
export let areTiles = false;
/** Base bytes, for each of `positions` positions. */
export let reference: usize = 0;
export let positions = 0;

/** The mapped reads, and all the records. */
export let readCount = 0;
export let recordCount = 0;
/** The records in the order of memory. Realigned copies lie after all of these. */
export let loaded: usize = 0;
/** 32-bit columns, sorted by start: the record, its first position, and its span << 8 | marks. */
export let reads: usize = 0;
export let starts: usize = 0;
let details: usize = 0;

/** The votes at each position, as steps.as.ts holds them. The pileup counts them. */
export let depths: usize = 0;

export function clearDepths(): void {
  depths = newSteps(positions);
}

export function depthAt(pos: i32): i32 {
  return load<i32>(depths + 4 * pos);
}

export function recordOf(read: i32): Record {
  return changetype<Record>(load<usize>(reads + 4 * read));
}

export function startOf(read: i32): i32 {
  return load<i32>(starts + 4 * read);
}

export function endOf(read: i32): i32 {
  return startOf(read) + (load<i32>(details + 4 * read) >> 8);
}

export function marksOf(read: i32): i32 {
  return load<u8>(details + 4 * read);
}

/** The position where a record starts. */
export function startPos(record: Record): i32 {
  return <i32>(<i64>record.start - origin);
}

export function referenceAt(pos: i32): i32 {
  return <u32>pos < <u32>positions ? load<u8>(reference + pos) : 0;
}

/** For how many bases, up to `most`, those at an address match the reference from a position on. */
export function matchingRun(bases: usize, pos: i32, most: i32): i32 {
  if (<u32>pos >= <u32>positions) return 0;
  return inline.always(matchingLength(bases, reference + pos, min(most, positions - pos)));
}

function detailsOf(record: Record): i32 {
  const discordant = (record.flags & (PAIRED | PROPER_PAIR | MATE_UNMAPPED)) == PAIRED;
  return (
    ((<i32>record.span) << 8) |
    (GAPPED_OR_CLIPPED * i32(record.opCount > 1)) |
    (LOW_MAPQ * i32(<i32>record.mapq < CONFIDENT_MAPQ)) |
    (DISCORDANT * i32(discordant))
  );
}

export function useReference(
  first: f64,
  bases: usize,
  length: i32,
  widest: i32,
  tiles: bool,
): void {
  areTiles = tiles;
  origin = <i64>first;
  reference = bases;
  positions = length;
  reach = widest;
}

/**
 * Takes the records that start in [from, to), which is within 2^21 of the origin. Until `sortReads`,
 * `starts` holds their sort keys and `reads` their details, both in the order of memory.
 */
export function listReads(records: usize, bytes: usize, from: f64, to: f64): void {
  const most = bytes / HEADER_BYTES;
  loaded = allocate(4 * most);
  reads = allocate(4 * most);
  starts = allocate(4 * most);
  readCount = recordCount = 0;
  for (let at = records; at < records + bytes; at += changetype<Record>(at).bytes) {
    const record = changetype<Record>(at);
    if (record.start < from || record.start >= to) continue;
    const isMapped = i32((record.flags & UNMAPPED) == 0);
    store<usize>(loaded + 4 * recordCount, at);
    store<i32>(reads + 4 * recordCount, detailsOf(record));
    store<i32>(starts + 4 * recordCount++, startPos(record) + LAST * (1 - isMapped));
    readCount += isMapped;
  }
  details = allocate(4 * recordCount);
}

/** Reads that start together keep their order. What this allocates can be freed after it. */
export function sortReads(): void {
  const items = allocate(8 * recordCount);
  for (let index = 0; index < recordCount; index++) {
    store<i32>(items + 8 * index, index);
    store<i32>(items + 8 * index, load<i32>(starts + 4 * index), 4);
  }
  const sorted = sortByKey(items, recordCount);
  for (let read = 0; read < recordCount; read++)
    store<i32>(details + 4 * read, load<i32>(reads + 4 * load<i32>(sorted + 8 * read)));
  for (let read = 0; read < recordCount; read++) {
    store<usize>(reads + 4 * read, load<usize>(loaded + 4 * load<i32>(sorted + 8 * read)));
    store<i32>(starts + 4 * read, load<i32>(sorted + 8 * read, 4));
  }
}

/** Gives a read a new record. Its columns follow at `resort`. */
export function replaceRecord(read: i32, record: Record): void {
  recordOf(read).voteFrom = recordOf(read).voteTo = 0;
  store<usize>(reads + 4 * read, record.address);
}

export function isRealigned(read: i32): bool {
  return recordOf(read).address > loaded;
}

function moveBack(column: usize, from: i32, to: i32): void {
  const value = load<i32>(column + 4 * from);
  memory.copy(column + 4 * to + 4, column + 4 * to, 4 * (from - to));
  store<i32>(column + 4 * to, value);
}

/** Brings the order and the columns up to date with the reads that were realigned. */
export function resort(): void {
  for (let read = 0; read < readCount; read++) {
    if (isRealigned(read)) {
      store<i32>(starts + 4 * read, startPos(recordOf(read)));
      store<i32>(details + 4 * read, detailsOf(recordOf(read)));
    }
    if (read == 0 || startOf(read - 1) <= startOf(read)) continue;
    const to = firstAmong(read, startOf(read) + 1);
    moveBack(reads, read, to);
    moveBack(starts, read, to);
    moveBack(details, read, to);
  }
}

function firstAmong(count: i32, pos: i32): i32 {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1;
    if (startOf(middle) < pos) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first read that starts at or after a position. */
export function firstFrom(pos: i32): i32 {
  return firstAmong(readCount, pos);
}

/** How many reads start within `reach` before a position: a quick upper bound on its depth. */
export function readsStartingBefore(pos: i32): i32 {
  return firstFrom(pos + 1) - firstFrom(pos - reach);
}

/** Writes the numbers of the reads that have a mark, and returns how many there are. */
export function listMarked(mark: i32, out: usize): i32 {
  let count = 0;
  for (let read = 0; read < readCount; read++) {
    store<i32>(out + 4 * count, read);
    count += i32((marksOf(read) & mark) != 0);
  }
  return count;
}

/** The offset in a read of the base that lies on a position, if that base votes. */
export function offsetAt(read: i32, pos: i32): i32 {
  if (pos < startOf(read) || pos >= endOf(read)) return ABSENT;
  const record = recordOf(read);
  for (let i = 0, offset = 0, ahead = pos - startOf(read); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH && ahead < length)
      return record.votes(offset + ahead) ? offset + ahead : ABSENT;
    if (kind == DELETION && ahead < length) return record.votes(offset - 1) ? DELETED : ABSENT;
    if (kind == MATCH || kind == DELETION) ahead -= length;
    if (kind != DELETION) offset += length;
  }
  return ABSENT;
}

/** How many reads vote with a base at a position. */
export function votersAt(pos: i32): i32 {
  let voters = 0;
  for (let read = firstFrom(pos - reach), end = firstFrom(pos + 1); read < end; read++)
    voters += i32(offsetAt(read, pos) >= 0);
  return voters;
}
