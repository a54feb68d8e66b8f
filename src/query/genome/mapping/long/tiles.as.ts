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
let lane = 0;
let group = 0;
// Of the tile in hand: the read's bases [firstOffset, endOffset) that it aligns.
let firstOffset = 0;
let endOffset = 0;

export function startTiles(laneNumber: i32, groupNumber: i32, bytes: i32): void {
  records.start(bytes);
  longestSpan = 0;
  lane = laneNumber;
  group = groupNumber;
}

/** Lays the alignment over at least positions [from, to) into `tile`. False if it has too many operations. */
function cut(from: i64, to: i64, lastOp: usize, leftClip: i32): bool {
  // A tile starts and ends with aligned bases, as the whole alignment does.
  while (first.kind != MATCH || first.position + first.length <= from) first.advance();
  const skipped = <i32>max<i64>(0, from - first.position);
  tile.start = first.position + skipped;
  tile.opCount = tile.edits = 0;
  tile.push(SOFT_CLIP, leftClip);
  firstOffset = first.offset + skipped;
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
    return true;
  }
  return false;
}

/**
 * Writes the tiles of an alignment over positions [start, end). It starts at `offset` of a read that
 * is on its strand, and has `count` 32-bit operations.
 */
export function writeTiles(
  read: usize,
  length: i32,
  readIndex: f64,
  contig: i32,
  strand: i32,
  start: f64,
  end: f64,
  offset: i32,
  ops: usize,
  count: i32,
  mapq: i32,
): void {
  const from = <i64>start;
  const to = <i64>end;
  first.op = ops;
  first.position = from;
  first.offset = offset;
  const firstCell =
    from - ((((from - contigStart(contig)) % TILE_BASES) + TILE_BASES) % TILE_BASES);
  for (let cell = firstCell; cell < to; cell += TILE_BASES) {
    const leftClip = cell - TILE_BEFORE <= from ? min(MAX_CLIP, offset) : 0;
    if (!cut(cell - TILE_BEFORE, cell + TILE_BASES + TILE_AFTER, ops + 4 * (count - 1), leftClip))
      continue;
    const rightClip = tile.end == to ? min(MAX_CLIP, length - endOffset) : 0;
    const bases = leftClip + endOffset - firstOffset + rightClip;
    if (bases > MAX_READ_LENGTH) continue;
    tile.push(SOFT_CLIP, rightClip);
    const voteFrom = cell <= from ? 0 : tile.readOffsetAt(cell);
    const voteTo = cell + TILE_BASES >= to ? bases : tile.readOffsetAt(cell + TILE_BASES);
    const before = tile.start - from;
    const after = to - tile.end;
    const middle = (tile.start + tile.end) >> 1;
    const shift = wrapped(contig, middle) - middle;
    tile.start += shift;
    tile.end += shift;

    const record = records.append(tile, bases);
    record.flags = <u16>(REVERSE * strand);
    record.readIndex = readIndex;
    record.length = <u16>bases;
    record.mapq = <u16>mapq;
    record.lane = <u16>lane;
    record.group = <u16>group;
    record.voteFrom = <u16>voteFrom;
    record.voteTo = <u16>voteTo;
    record.alignedBefore = <u16>min<i64>(0xffff, before);
    record.alignedAfter = <u16>min<i64>(0xffff, after);
    copyShort(record.bases, read + firstOffset - leftClip, bases);
    record.clearPadding();
    longestSpan = max(longestSpan, <i32>record.span + leftClip + rightClip);
  }
}
