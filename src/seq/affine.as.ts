// Fills the score matrix of a banded affine-gap alignment, eight cells at a time.
//
// Row i is the read's first i bases; its cell j ends with read base i - 1 over reference base
// i - 1 + j. So a match keeps j, an insertion comes from j + 1 above, a deletion from the left.
// A row is `width` (a multiple of 8) 16-bit scores. Row 0 holds `clip`, and no cell is below 0,
// so scores are `clip` higher than the alignment's own.

const NEVER: i16 = -10000;

/**
 * `read` is base bytes. `reference` is 16-bit: a base's code, 4 for an unknown base, or -1 outside
 * the contig. `gaps` is scratch for width + 8 scores, and `rowBest` gets each row's greatest.
 */
export function fill(
  read: usize,
  length: i32,
  reference: usize,
  width: i32,
  matrix: usize,
  gaps: usize,
  rowBest: usize,
  mismatch: i16,
  overUnknown: i16,
  gapOpen: i16,
  clip: i16,
): void {
  const rowBytes = <usize>width * 2;
  const zero = i16x8.splat(0);
  const one = i16x8.splat(1);
  const eight = i16x8.splat(8);
  const open = i16x8.splat(gapOpen);
  const penalty = i16x8.splat(-mismatch);
  const reward = i16x8.splat(mismatch + 1);
  const unknown = i16x8.splat(4);
  const relief = i16x8.splat(mismatch - overUnknown);
  const never = i16x8.splat(NEVER);
  for (let at: usize = 0; at < rowBytes; at += 16) {
    v128.store(matrix + at, i16x8.splat(clip));
    v128.store(gaps + at, never);
  }
  v128.store(gaps + rowBytes, never);

  for (let i = 0; i < length; i++) {
    const base = load<u8>(read + i);
    const code = i16x8.splat(base < 4 ? 5 : base & 3);
    const above = matrix + <usize>i * rowBytes;
    let column = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
    let carried = zero;
    let best = zero;
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const under = v128.load(reference + <usize>i * 2 + at);
      const unequal = i16x8.add(penalty, v128.and(i16x8.eq(under, unknown), relief));
      const step = i16x8.add(unequal, v128.and(i16x8.eq(under, code), reward));
      const diagonal = v128.andnot(i16x8.add(v128.load(above + at), step), i16x8.shr_s(under, 15));
      const inserted = i16x8.sub(v128.load(gaps + at + 2), one);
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
      v128.store(gaps + at, i16x8.max_s(inserted, i16x8.sub(score, open)));
      best = i16x8.max_s(best, score);
      column = i16x8.add(column, eight);
    }
    best = i16x8.max_s(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
    best = i16x8.max_s(best, i64x2.shr_u(best, 32));
    best = i16x8.max_s(best, i64x2.shr_u(best, 16));
    store<i16>(rowBest + <usize>(i + 1) * 2, i16x8.extract_lane_s(best, 0));
  }
}
