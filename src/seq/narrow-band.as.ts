// Fills the matrix of band.as.ts for the usual case: 32 diagonals, and scores that fit a byte.
//
// No cell needs another of its own antidiagonal, 2 * row + cell, and each of those has 16 cells. So
// one vector holds an antidiagonal, with a cell in lane cell / 2, and all state stays in registers.
import { End, MATRIX, REFERENCE, UNKNOWN } from './band.as';
import { reverseCodes } from './bases.as';
import { CLIP, GAP_OPEN, MISMATCH, OVER_UNKNOWN } from './scores';

const WIDTH = 32;
const MAX_LENGTH = 255 - CLIP;
const LANES = 16;
/** Equals no code of the reference. */
const NO_MATCH = UNKNOWN + 1;

/** The read's codes, last base first, with NO_MATCH for the rows after it and for those before it. */
const READ = memory.data(MAX_LENGTH + 4 * LANES, 16);
/** What a mismatch costs over each base of the reference. OUTSIDE takes a score to 0. */
const COSTS = memory.data(MAX_LENGTH + WIDTH + 3 * LANES, 16) + LANES;

export function fitsNarrowBand(length: i32, width: i32): bool {
  return width == WIDTH && length <= MAX_LENGTH;
}

export function narrowScore(row: i32, cell: i32): i32 {
  return load<u8>(MATRIX + LANES * (2 * row + cell) + (cell >> 1));
}

function loadOperands(read: usize, length: i32): void {
  v128.store(READ, i8x16.splat(<i8>NO_MATCH));
  inline.always(reverseCodes(read, length, NO_MATCH, READ + LANES));
  v128.store(READ + LANES + length, i8x16.splat(<i8>NO_MATCH));
  for (let at = 0; at < length + WIDTH; at += LANES) {
    const codes = v128.load(REFERENCE + at);
    const isUnknown = i8x16.eq(codes, i8x16.splat(<i8>UNKNOWN));
    const cost = v128.bitselect(
      i8x16.splat(<i8>OVER_UNKNOWN),
      i8x16.splat(<i8>MISMATCH),
      isUnknown,
    );
    v128.store(COSTS + at, v128.or(cost, i8x16.lt_s(codes, i8x16.splat(0))));
  }
}

/** The scores after one more base of the read, without a gap. Only the `started` lanes are past row 0. */
function extend(scores: v128, codes: v128, first: i32, started: v128): v128 {
  const same = i8x16.eq(codes, v128.load(REFERENCE + first));
  const cost = v128.andnot(v128.and(v128.load(COSTS + first), started), same);
  return i8x16.sub(i8x16.sub_sat_u(scores, cost), same);
}

/** The best score of a gap one base longer than `gaps`, or of one that opens after `others`. */
function lengthen(gaps: v128, others: v128, one: v128, open: v128): v128 {
  return i8x16.max_u(i8x16.sub_sat_u(gaps, one), i8x16.sub_sat_u(others, open));
}

/** Returns the greatest score of any cell. */
function fill(length: i32): i32 {
  // Loaded, not written as constants, which V8 would build again in every turn of the loop.
  const one = v128.load8_splat(memory.data<u8>([1]));
  const open = v128.load8_splat(memory.data<u8>([<u8>(GAP_OPEN + 1)]));
  const zero = v128.load8_splat(memory.data<u8>([0]));
  const all = i8x16.sub(zero, one);
  let even = i8x16.splat(<i8>CLIP);
  let odd = even;
  let insertions = zero;
  let deletions = zero;
  let started = zero;
  let best = zero;
  // In each turn, lane 0 is in row `row`, and each further lane a row higher.
  for (let row = 0, out = MATRIX; row < length + LANES; row++, out += 2 * LANES) {
    const codes = v128.load(READ + LANES + length - row);

    let matched = inline.always(extend(even, codes, row - 1, started));
    let deleted = oneLaneUp(zero, deletions);
    let inserted = insertions;
    even = i8x16.max_u(i8x16.max_u(matched, inserted), deleted);
    insertions = inline.always(lengthen(inserted, even, one, open));
    deletions = inline.always(lengthen(deleted, i8x16.max_u(matched, inserted), one, open));

    matched = inline.always(extend(odd, codes, row, started));
    deleted = deletions;
    inserted = oneLaneDown(insertions, zero);
    odd = i8x16.max_u(i8x16.max_u(matched, deleted), inserted);
    insertions = inline.always(lengthen(inserted, i8x16.max_u(matched, deleted), one, open));
    deletions = inline.always(lengthen(deleted, odd, one, open));

    v128.store(out, even);
    v128.store(out, odd, LANES);
    best = i8x16.max_u(best, i8x16.max_u(even, odd));
    started = oneLaneUp(all, started);
  }
  best = i8x16.max_u(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
  best = i8x16.max_u(best, i64x2.shr_u(best, 32));
  best = i8x16.max_u(best, i64x2.shr_u(best, 16));
  return i8x16.extract_lane_u(i8x16.max_u(best, i64x2.shr_u(best, 8)), 0);
}

/** Lane 0 takes the last lane of `filler`. */
function oneLaneUp(filler: v128, lanes: v128): v128 {
  return i8x16.shuffle(
    filler,
    lanes,
    15,
    16,
    17,
    18,
    19,
    20,
    21,
    22,
    23,
    24,
    25,
    26,
    27,
    28,
    29,
    30,
  );
}

/** The last lane takes lane 0 of `filler`. */
function oneLaneDown(lanes: v128, filler: v128): v128 {
  return i8x16.shuffle(lanes, filler, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
}

/** Finds the last row that has `score`, and its first cell with it. */
function findLast(score: i32, length: i32, end: End): void {
  const wanted = i8x16.splat(<i8>score);
  end.row = 0;
  for (let antidiagonal = 2 * length + WIDTH - 1; antidiagonal >= 2 * end.row; antidiagonal--) {
    const lanes = i8x16.bitmask(i8x16.eq(v128.load(MATRIX + LANES * antidiagonal), wanted));
    if (lanes == 0 || (antidiagonal >> 1) - ctz(lanes) < end.row) continue;
    end.row = (antidiagonal >> 1) - ctz(lanes);
    end.cell = antidiagonal - 2 * end.row;
  }
}

export function fillNarrowBand(read: usize, length: i32, end: End): void {
  loadOperands(read, length);
  const best = fill(length);
  // The last row's best score, above the number of cells after its first with that score.
  let last = 0;
  for (let cell = 0; cell < WIDTH; cell++)
    last = max(last, (narrowScore(length, cell) << 8) | (WIDTH - 1 - cell));
  end.row = length;
  end.cell = WIDTH - 1 - (last & 255);
  if (best - CLIP > last >> 8) findLast(best, length, end);
}
