// Banded alignment with affine gaps from a fixed start, for a stretch of a long read.
//
// Row i is the read's first i bases, and its cell j has taken i + j - firstCell bases of the
// reference. As in narrow-band.as.ts, a vector holds cells of one antidiagonal, 2 * row + cell, with
// a cell in lane cell / 2. Here a score has 16 bits, and an antidiagonal as many vectors as it needs.
import { allocate } from '../kernel/memory.as';
import { codesOf, reverseCodes } from './bases.as';
import { DELETION, EQUAL, INSERTION, UNEQUAL } from './cigar';
import { LongCigar } from './long-cigar.as';
import { LONG_GAP_BASE, LONG_MATCH } from './long-scores';

/** The most bases of a read in one alignment, and the most diagonals. Scores then fit 16 bits. */
export const MAX_ROWS = 3400;
export const MAX_WIDTH = 1024;

const NEVER: i16 = -32768;
/** Lanes that no path reaches read this far outside a sequence. */
const MARGIN = 2 * MAX_WIDTH + 64;

/** Codes that match no other. */
const UNKNOWN_IN_READ = 4;
const UNKNOWN_IN_REFERENCE = 5;

/** The read's codes, last base first, and the reference's. */
const READ = memory.data(MAX_ROWS + 2 * MARGIN, 16) + MARGIN;
const REFERENCE = memory.data(MAX_ROWS + 3 * MARGIN, 16) + MARGIN;
/** For each cell of the last antidiagonal, the best score of a gap that goes on from it. */
const INSERTIONS = memory.data(MAX_WIDTH + 16, 16);
const DELETIONS = memory.data(MAX_WIDTH, 16);
const reversed = new LongCigar();
let matrix: usize = 0;

let mismatch = 0;
let gapOpen = 0;
// Of the last fill.
let rows = 0;
let width = 0;
let firstCell = 0;

export function allocateMatrix(): void {
  matrix = allocate((2 * MAX_ROWS + MAX_WIDTH + 4) * MAX_WIDTH);
  reversed.start(2 * MAX_ROWS + MAX_WIDTH);
}

export function useLongScores(mismatchCost: i32, gapOpenCost: i32): void {
  mismatch = mismatchCost;
  gapOpen = gapOpenCost;
}

function loadOperands(read: usize, reference: usize): void {
  reverseCodes(read, rows, UNKNOWN_IN_READ, READ);
  for (let at = 0; at < rows + width - firstCell; at += 16) {
    const codes = inline.always(codesOf(v128.load(reference + at), UNKNOWN_IN_REFERENCE));
    v128.store(REFERENCE + at, codes);
  }
}

function addressOf(row: i32, cell: i32): usize {
  return matrix + (2 * row + cell - firstCell + 2) * width + (cell & ~1);
}

/** No path reaches a cell before the reference's first base. */
function scoreAt(row: i32, cell: i32): i32 {
  return row + cell < firstCell ? NEVER : load<i16>(inline.always(addressOf(row, cell)));
}

/** The scores after one more base of each sequence. */
function extend(scores: v128, read: usize, reference: usize, cost: v128, reward: v128): v128 {
  const same = i16x8.eq(v128.load8x8_u(read), v128.load8x8_u(reference));
  return i16x8.add_sat_s(scores, i16x8.sub(v128.and(same, reward), cost));
}

function fill(): void {
  const bytes = <usize>width;
  const cost = i16x8.splat(<i16>mismatch);
  const reward = i16x8.splat(<i16>(mismatch + LONG_MATCH));
  const open = i16x8.splat(<i16>(gapOpen + LONG_GAP_BASE));
  // Made from variables, as V8 would build a constant again in every turn of the loop.
  const step = i16x8.sub(open, i16x8.splat(<i16>gapOpen));
  const never = i16x8.splat(<i16>(NEVER + (width >> 30)));
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(matrix + at, never);
    v128.store(matrix + bytes + at, never);
    v128.store(INSERTIONS + at, never);
    v128.store(DELETIONS + at, never);
  }
  v128.store(INSERTIONS + bytes, never);
  // The first cell gets its score of 0 as if by a mismatch of the bases before both sequences.
  store<i16>(matrix + firstCell, mismatch);
  store<u8>(READ + rows, UNKNOWN_IN_READ);
  let out = matrix + 2 * bytes;
  // In each turn, lane 0 is in row `row`, and each further lane a row higher.
  for (let row = firstCell >> 1, end = rows + (width >> 1); row < end; row++) {
    const read = READ + rows - row;
    const reference = REFERENCE + row - firstCell;
    for (let at: usize = 0, before = never; at < bytes; at += 16, out += 16) {
      const lane = at >> 1;
      const above = v128.load(out - 2 * bytes);
      const matched = inline.always(extend(above, read + lane, reference + lane - 1, cost, reward));
      const inserted = v128.load(INSERTIONS + at);
      const own = v128.load(DELETIONS + at);
      const deleted = i16x8.shuffle(before, own, 7, 8, 9, 10, 11, 12, 13, 14);
      before = own;
      inline.always(storeCells(out, at, matched, inserted, deleted, open, step));
    }
    for (let at: usize = 0; at < bytes; at += 16, out += 16) {
      const lane = at >> 1;
      const above = v128.load(out - 2 * bytes);
      const matched = inline.always(extend(above, read + lane, reference + lane, cost, reward));
      const next = v128.load(INSERTIONS + at, 16);
      const inserted = i16x8.shuffle(v128.load(INSERTIONS + at), next, 1, 2, 3, 4, 5, 6, 7, 8);
      const deleted = v128.load(DELETIONS + at);
      inline.always(storeCells(out, at, matched, inserted, deleted, open, step));
    }
  }
}

function storeCells(
  out: usize,
  at: usize,
  matched: v128,
  inserted: v128,
  deleted: v128,
  open: v128,
  step: v128,
): void {
  const score = i16x8.max_s(i16x8.max_s(matched, inserted), deleted);
  const opened = i16x8.sub_sat_s(score, open);
  v128.store(out, score);
  v128.store(INSERTIONS + at, i16x8.max_s(i16x8.sub_sat_s(inserted, step), opened));
  v128.store(DELETIONS + at, i16x8.max_s(i16x8.sub_sat_s(deleted, step), opened));
}

/**
 * Aligns `length` base bytes from the start of `reference`, on the diagonals from `low`, which is 0
 * or less, to `high`, which is 0 or more. A diagonal is the reference's bases taken less the read's.
 */
export function fillBand(read: usize, length: i32, reference: usize, low: i32, high: i32): void {
  rows = length;
  firstCell = (1 - low) & ~1;
  width = (firstCell + high + 16) & ~15;
  loadOperands(read, reference);
  fill();
}

/** The score of the whole read on a diagonal of the last fill. */
export function lastScore(diagonal: i32): i32 {
  return scoreAt(rows, firstCell + diagonal);
}

/** The length of the deletion, or minus that of the insertion, that explains a cell's score. */
function gapInto(row: i32, cell: i32): i32 {
  const opened = scoreAt(row, cell) + gapOpen;
  for (let gap = 1; gap < width; gap++) {
    const before = opened + LONG_GAP_BASE * gap;
    if (gap <= cell && scoreAt(row, cell - gap) == before) return gap;
    if (gap <= row && cell + gap < width && scoreAt(row - gap, cell + gap) == before) return -gap;
  }
  return unreachable();
}

/** Set by `traceBack`: the bases of each sequence that it has appended, and their score. */
export let tracedRows = 0;
export let tracedColumns = 0;
export let tracedScore = 0;

/** Appends the best path to the read's end on a diagonal, as far as it lies within the first `most` rows. */
export function traceBack(diagonal: i32, most: i32, out: LongCigar): void {
  let row = rows;
  let cell = firstCell + diagonal;
  let isKept = false;
  reversed.count = 0;
  while (true) {
    const score = inline.always(scoreAt(row, cell));
    const column = row + cell - firstCell;
    if (!isKept && row <= most) {
      isKept = true;
      reversed.count = 0;
      tracedRows = row;
      tracedColumns = column;
      tracedScore = score;
    }
    if (row == 0 && column == 0) break;
    const matches = matchesBefore(
      row,
      column,
      inline.always(addressOf(row, cell)),
      isKept ? row : row - most,
    );
    if (matches > 0) {
      reversed.push(EQUAL, matches);
      row -= matches;
    } else if (row > 0 && !isSame(row, column) && scoreAt(row - 1, cell) - mismatch == score) {
      reversed.push(UNEQUAL, 1);
      row--;
    } else {
      const gap = gapInto(row, cell);
      reversed.push(gap > 0 ? DELETION : INSERTION, abs(gap));
      cell -= gap;
      row += min(0, gap);
    }
  }
  for (let i = reversed.count - 1; i >= 0; i--) out.push(reversed.op(i) & 15, reversed.op(i) >> 4);
}

/** Whether the last bases of so many of the read's and of the reference's are equal. */
function isSame(row: i32, column: i32): bool {
  return load<u8>(READ + rows - row) == load<u8>(REFERENCE + column - 1);
}

/** How many matches in a row, up to `most`, explain the score at an address. */
function matchesBefore(row: i32, column: i32, address: usize, most: i32): i32 {
  const stride = 2 * width;
  let count = 0;
  for (most = min(most, column); count < most; count++, address -= stride) {
    if (!inline.always(isSame(row - count, column - count))) break;
    if (load<i16>(address - stride) + LONG_MATCH != load<i16>(address)) break;
  }
  return count;
}
