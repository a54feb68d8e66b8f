// Banded alignment with affine gaps and soft clipping. Indels come out left-aligned.
//
// Row i of the matrix is the read's first i bases; its cell j ends with read base i - 1 over
// reference base i - 1 + j. So a match keeps j, an insertion comes from j + 1 above, a deletion from
// the left. A row is `width` (a multiple of 8) 16-bit scores. Row 0 holds CLIP, and no cell is below
// 0, so scores are CLIP higher than the alignment's own.
import { Alignment, MAX_OPS } from './alignment.as';
import { KNOWN, MAX_READ_LENGTH } from './bases';
import { DELETION, INSERTION, MATCH, SOFT_CLIP } from './cigar';
import { flankEnd, flankStart, unpack } from './genome.as';
import { CLIP, GAP_OPEN, MAX_BAND, MISMATCH, OVER_UNKNOWN } from './scores';

const NEVER: i16 = -10000;
const OUTSIDE = -1;
const UNKNOWN = 4;
const SPAN = MAX_READ_LENGTH + MAX_BAND + 8;
const UNPACKED = memory.data(SPAN, 16);
/** 16 bits a base: its code, UNKNOWN, or OUTSIDE the contig. */
const REFERENCE = memory.data(2 * SPAN, 16);
/** For each diagonal, the best score of an open insertion. */
const GAPS = memory.data(2 * (MAX_BAND + 8), 16);
/** Each row's greatest score. */
const ROW_BEST = memory.data(2 * SPAN, 16);
const MATRIX = heap.alloc(2 * MAX_BAND * (MAX_READ_LENGTH + 1));
const reversedOps = new StaticArray<i32>(MAX_OPS);

function scoreAt(list: usize, index: i32): i32 {
  return load<i16>(list + 2 * index);
}

function loadReference(contig: i32, from: i64, length: i32): void {
  unpack(contig, from, from + length, UNPACKED);
  const first = <i32>max<i64>(0, flankStart(contig) - from);
  const end = <i32>min<i64>(length, flankEnd(contig) - from);
  for (let i = 0; i < length; i++) {
    const base = <i32>load<u8>(UNPACKED + i);
    const code = select(UNKNOWN, base & 3, base < KNOWN);
    store<i16>(REFERENCE + 2 * i, i < first || i >= end ? OUTSIDE : code);
  }
}

/** Fills the matrix, eight cells at a time. */
function fill(read: usize, length: i32, width: i32): void {
  const rowBytes = <usize>width * 2;
  const zero = i16x8.splat(0);
  const one = i16x8.splat(1);
  const eight = i16x8.splat(8);
  const open = i16x8.splat(<i16>GAP_OPEN);
  const penalty = i16x8.splat(<i16>-MISMATCH);
  const reward = i16x8.splat(<i16>(MISMATCH + 1));
  const unknown = i16x8.splat(<i16>UNKNOWN);
  const relief = i16x8.splat(<i16>(MISMATCH - OVER_UNKNOWN));
  const never = i16x8.splat(NEVER);
  for (let at: usize = 0; at < rowBytes; at += 16) {
    v128.store(MATRIX + at, i16x8.splat(<i16>CLIP));
    v128.store(GAPS + at, never);
  }
  v128.store(GAPS + rowBytes, never);

  for (let i = 0; i < length; i++) {
    const base = load<u8>(read + i);
    const code = i16x8.splat(base < <u8>KNOWN ? <i16>UNKNOWN + 1 : base & 3);
    const above = MATRIX + <usize>i * rowBytes;
    let column = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
    let carried = zero;
    let best = zero;
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const under = v128.load(REFERENCE + <usize>i * 2 + at);
      const unequal = i16x8.add(penalty, v128.and(i16x8.eq(under, unknown), relief));
      const step = i16x8.add(unequal, v128.and(i16x8.eq(under, code), reward));
      const diagonal = v128.andnot(i16x8.add(v128.load(above + at), step), i16x8.shr_s(under, 15));
      const inserted = i16x8.sub(v128.load(GAPS + at + 2), one);
      const direct = i16x8.max_s(i16x8.max_s(diagonal, inserted), zero);

      // A deletion from cell k to cell j scores direct[k] + k - j - open: a running maximum.
      let running = i16x8.add(direct, column);
      running = i16x8.max_s(running, i64x2.shl(running, 16));
      running = i16x8.max_s(running, i64x2.shl(running, 32));
      running = i16x8.max_s(running, i16x8.shuffle(running, running, 0, 1, 2, 3, 3, 3, 3, 3));
      running = i16x8.max_s(running, carried);
      carried = i16x8.shuffle(running, running, 7, 7, 7, 7, 7, 7, 7, 7);
      const score = i16x8.max_s(direct, i16x8.sub(i16x8.sub(running, column), open));

      v128.store(above + rowBytes + at, score);
      v128.store(GAPS + at, i16x8.max_s(inserted, i16x8.sub(score, open)));
      best = i16x8.max_s(best, score);
      column = i16x8.add(column, eight);
    }
    best = i16x8.max_s(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
    best = i16x8.max_s(best, i64x2.shr_u(best, 32));
    best = i16x8.max_s(best, i64x2.shr_u(best, 16));
    store<i16>(ROW_BEST + <usize>(i + 1) * 2, i16x8.extract_lane_s(best, 0));
  }
}

/** The length of the deletion, or minus that of the insertion, that explains a cell's score. */
function gapInto(row: i32, cell: i32, width: i32): i32 {
  const at = row * width + cell;
  for (let gap = 1; gap < width; gap++) {
    const before = scoreAt(MATRIX, at) + GAP_OPEN + gap;
    if (gap <= cell && scoreAt(MATRIX, at - gap) == before) return gap;
    if (gap <= row && cell + gap < width && scoreAt(MATRIX, at - gap * width + gap) == before)
      return -gap;
  }
  return unreachable();
}

/**
 * Writes the CIGAR up to a cell and returns where it starts in the reference window. Taking a match
 * whenever one fits, from right to left, is what pushes each gap leftmost.
 */
function traceBack(read: usize, row: i32, cell: i32, width: i32, out: Alignment): i32 {
  let opCount = 0;
  let matched = 0;
  out.edits = 0;
  while (row > 0) {
    const at = row * width + cell;
    const under = scoreAt(REFERENCE, row - 1 + cell);
    const base = <i32>load<u8>(read + row - 1);
    const same = base >= KNOWN && (base & 3) == under;
    const step = same ? 1 : under == UNKNOWN ? -OVER_UNKNOWN : -MISMATCH;
    if (under != OUTSIDE && scoreAt(MATRIX, at) == scoreAt(MATRIX, at - width) + step) {
      if (!same) out.edits++;
      matched++;
      row--;
      continue;
    }
    if (scoreAt(MATRIX, at) == 0) break;
    const gap = gapInto(row, cell, width);
    reversedOps[opCount++] = (matched << 4) | MATCH;
    reversedOps[opCount++] = (abs(gap) << 4) | (gap > 0 ? DELETION : INSERTION);
    out.edits += abs(gap);
    matched = 0;
    cell -= gap;
    if (gap < 0) row += gap;
  }
  out.opCount = 0;
  out.push(SOFT_CLIP, row);
  out.push(MATCH, matched);
  while (opCount-- > 0) out.push(reversedOps[opCount] & 15, reversedOps[opCount] >> 4);
  return row + cell;
}

/** Aligns base bytes within one contig and its flanks, on `width` diagonals from `firstDiagonal` on. */
export function alignAffine(
  read: usize,
  length: i32,
  contig: i32,
  firstDiagonal: i64,
  width: i32,
  out: Alignment,
): void {
  loadReference(contig, firstDiagonal, length + width);
  fill(read, length, width);
  let row = length;
  let score = scoreAt(ROW_BEST, length);
  for (let shorter = length - 1; shorter > 0; shorter--) {
    if (scoreAt(ROW_BEST, shorter) - CLIP <= score) continue;
    row = shorter;
    score = scoreAt(ROW_BEST, shorter) - CLIP;
  }
  let cell = 0;
  while (scoreAt(MATRIX, row * width + cell) != scoreAt(ROW_BEST, row)) cell++;
  out.score = score - CLIP;
  out.end = firstDiagonal + row + cell;
  out.start = firstDiagonal + traceBack(read, row, cell, width, out);
  out.push(SOFT_CLIP, length - row);
}
