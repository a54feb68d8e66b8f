// Cuts a long alignment into tiles, which are records like those of short reads. So every later step
// takes both alike, and no region needs a read that starts far away. A tile votes on one cell of a
// fixed grid, and has some of the alignment on either side, for the gaps that reach out of the cell.
import { REVERSE } from '../../../../formats/sam/sam-flags';
import { copyShort } from '../../../../kernel/memory.as';
import { Alignment, MAX_OPS } from '../../../../seq/alignment.as';
import { MAX_READ_LENGTH } from '../../../../seq/bases';
import { DELETION, EQUAL, INSERTION, MATCH, SOFT_CLIP } from '../../../../seq/cigar';
import { contigStart, wrapped } from '../../../../seq/genome.as';
import { MAX_INDEL_LENGTH } from '../../records/alleles';
import { RecordList } from '../../records/records.as';
import { TILE_AFTER, TILE_BASES, TILE_BEFORE } from '../../records/tiles';

/** A clip is kept just long enough to show that it is no small insertion. */
const MAX_CLIP = MAX_INDEL_LENGTH + 1;

export const records = new RecordList();
/** The most reference bases under one record, clips included. */
export let longestSpan = 0;

/** A place in a CIGAR. */
class Cursor {
  /** The address of an operation, and the position and the read's offset where that starts. */
  op: usize = 0;
  position: i64 = 0;
  offset: i32 = 0;

  get kind(): i32 {
    const kind = load<i32>(this.op) & 15;
    return kind == INSERTION || kind == DELETION ? kind : MATCH;
  }

  get length(): i32 {
    return load<i32>(this.op) >> 4;
  }

  advance(): void {
    if (this.kind != INSERTION) this.position += this.length;
    if (this.kind != DELETION) this.offset += this.length;
    this.op += 4;
  }
}

const tile = new Alignment();
const first = new Cursor();
const cursor = new Cursor();
/** The positions [partStart, partEnd) of the part in hand, and the address of its last operation. */
let partStart: i64 = 0;
let partEnd: i64 = 0;
let lastOp: usize = 0;
/** The read's bases [firstOffset, endOffset) that `tile` aligns. */
let firstOffset = 0;
let endOffset = 0;

// What the tiles of a batch, of a read and of a part have in common.
let lane = 0;
let group = 0;
let read: usize = 0;
let readLength = 0;
let readIndex: f64 = 0;
let ownFrom = 0;
let ownTo = 0;
let contig = 0;
let strand = 0;
let mapq = 0;
let moleculeEnds = 0;

export function startTiles(laneNumber: i32, groupNumber: i32, bytes: i32): void {
  records.start(bytes);
  longestSpan = 0;
  lane = laneNumber;
  group = groupNumber;
}

/** `bases` are on the strand of the part that follows. */
export function useRead(bases: usize, length: i32, index: f64): void {
  read = bases;
  readLength = length;
  readIndex = index;
}

/** Of the pieces of a sequence, the one that owns a tile's first aligned base writes the tile. */
export function useOwnBases(from: i32, to: i32): void {
  ownFrom = from;
  ownTo = to;
}

export function usePlace(contigNumber: i32, partStrand: i32, partMapq: i32, ends: i32): void {
  contig = contigNumber;
  strand = partStrand;
  mapq = partMapq;
  moleculeEnds = ends;
}

/** Lays the part over at least positions [from, to) into `tile`. False if no record could hold that. */
function cut(from: i64, to: i64): bool {
  // A tile starts and ends with aligned bases, as the whole alignment does.
  while (first.kind != MATCH || first.position + first.length <= from) first.advance();
  const skipped = <i32>max<i64>(0, from - first.position);
  tile.start = first.position + skipped;
  tile.opCount = tile.edits = 0;
  firstOffset = first.offset + skipped;
  if (tile.start == partStart) tile.push(SOFT_CLIP, min(MAX_CLIP, firstOffset));
  cursor.op = first.op;
  cursor.position = first.position;
  cursor.offset = first.offset;
  for (let skip = skipped; tile.opCount < MAX_OPS - 1; cursor.advance(), skip = 0) {
    const kind = cursor.kind;
    const isLast = kind == MATCH && (cursor.op == lastOp || cursor.position + cursor.length >= to);
    const wanted = isLast ? <i32>max<i64>(skip + 1, to - cursor.position) : cursor.length;
    const length = min(cursor.length, wanted);
    tile.push(kind, length - skip);
    if ((load<i32>(cursor.op) & 15) != EQUAL) tile.edits += length - skip;
    if (!isLast) continue;
    tile.end = cursor.position + length;
    endOffset = cursor.offset + length;
    if (tile.end == partEnd) tile.push(SOFT_CLIP, min(MAX_CLIP, readLength - endOffset));
    return tile.leftClip + endOffset - firstOffset + tile.rightClip <= MAX_READ_LENGTH;
  }
  return false;
}

/** Appends `tile` as a record that votes on positions [from, to). */
function appendTile(from: i64, to: i64): void {
  const asSequenced = strand ? readLength - 1 - firstOffset : firstOffset;
  if (asSequenced < ownFrom || asSequenced >= ownTo) return;
  const bases = tile.leftClip + endOffset - firstOffset + tile.rightClip;
  const middle = (tile.start + tile.end) >> 1;
  const record = records.append(tile, bases);
  record.start += <f64>(wrapped(contig, middle) - middle);
  record.flags = <u16>(REVERSE * strand);
  record.readIndex = readIndex;
  record.length = <u16>bases;
  record.mapq = <u16>mapq;
  record.lane = <u16>lane;
  record.group = <u16>group;
  record.voteFrom = <u16>(from <= partStart ? 0 : tile.readOffsetAt(from));
  record.voteTo = <u16>(to >= partEnd ? bases : tile.readOffsetAt(to));
  record.setCell(<i32>max<i64>(0, from - tile.start), <i32>(min(tile.end, to) - tile.start));
  record.alignedBefore = <u16>min<i64>(0xffff, tile.start - partStart);
  record.alignedAfter = <u16>min<i64>(0xffff, partEnd - tile.end);
  record.moleculeEnds = <u8>moleculeEnds;
  copyShort(record.bases, read + firstOffset - tile.leftClip, bases);
  record.clearPadding();
  longestSpan = max(longestSpan, <i32>record.span + tile.leftClip + tile.rightClip);
}

/** A cell with more gaps or inserted bases than a record holds is shared between two tiles. */
function writeCell(from: i64, to: i64): void {
  if (to <= partStart || from >= partEnd) return;
  if (cut(from - TILE_BEFORE, to + TILE_AFTER)) appendTile(from, to);
  else if (to - from > 1) {
    writeCell(from, (from + to) >> 1);
    writeCell((from + to) >> 1, to);
  }
}

/** Writes the tiles of a part that starts at a position and at an offset, with `count` 32-bit operations. */
export function writeTiles(start: f64, end: f64, offset: i32, ops: usize, count: i32): void {
  first.op = ops;
  first.position = partStart = <i64>start;
  first.offset = offset;
  partEnd = <i64>end;
  lastOp = ops + 4 * (count - 1);
  const intoCell = (partStart - contigStart(contig)) & (TILE_BASES - 1);
  for (let cell = partStart - intoCell; cell < partEnd; cell += TILE_BASES)
    writeCell(cell, cell + TILE_BASES);
}
