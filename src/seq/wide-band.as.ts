// Fills the matrix of band.as.ts for any width that is a multiple of 8, a row at a time. A row is
// `width` 16-bit scores.
import { End, MATRIX, REFERENCE, UNKNOWN } from './band.as';
import { KNOWN, MAX_READ_LENGTH } from './bases';
import { CLIP, GAP_OPEN, MAX_BAND, MISMATCH, OVER_UNKNOWN } from './scores';

const NEVER: i16 = -10000;
/** For each diagonal, the best score of an open insertion. */
const GAPS = memory.data(2 * (MAX_BAND + 8), 16);
/** Each row's greatest score. */
const ROW_BEST = memory.data(2 * (MAX_READ_LENGTH + 1), 16);

export function wideScore(row: i32, cell: i32, width: i32): i32 {
  return load<i16>(MATRIX + 2 * (row * width + cell));
}

function bestOfRow(row: i32): i32 {
  return load<i16>(ROW_BEST + 2 * row);
}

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
      const under = v128.load8x8_s(REFERENCE + i + (at >> 1));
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

export function fillWideBand(read: usize, length: i32, width: i32, end: End): void {
  fill(read, length, width);
  end.row = length;
  for (let row = length - 1, score = bestOfRow(length); row > 0; row--) {
    if (bestOfRow(row) - CLIP <= score) continue;
    end.row = row;
    score = bestOfRow(row) - CLIP;
  }
  end.cell = 0;
  while (wideScore(end.row, end.cell, width) != bestOfRow(end.row)) end.cell++;
}
