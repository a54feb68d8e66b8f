// Scans and encodes read text 16 bytes at a time. Arguments are addresses. Each function may read,
// and the encoders may write, up to 15 bytes past the end that they are given.

/** The first line feed in [from, to), or `to`. */
export function lineEnd(from: usize, to: usize): usize {
  for (let at = from; at < to; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(10)));
    if (found) return min(at + ctz(found), to);
  }
  return to;
}

/** Copies a line's text, and returns the length of its first word. */
export function copyName(from: usize, to: usize, out: usize): usize {
  let word = to - from;
  for (let at: usize = 0; at < to - from; at += 16) {
    const text = v128.load(from + at);
    v128.store(out + at, text);
    const found = i8x16.bitmask(i8x16.le_u(text, i8x16.splat(32)));
    if (found) word = min(word, at + ctz(found));
  }
  return word;
}

/**
 * Turns letters into base bytes: the code with all quality bits set, or 0 for N, then masked with
 * `quality << 2 | 3`. Returns false if there is any character but A, C, G, T and N in either case.
 */
export function encodeBases(from: usize, to: usize, out: usize, quality: i32): bool {
  // The five letters differ in their low four bits, which index both tables.
  const letters = i8x16(1, 65, 0, 67, 84, 0, 0, 71, 0, 0, 0, 0, 0, 0, 78, 0);
  const table = i8x16(0, -4, 0, -3, -1, 0, 0, -2, 0, 0, 0, 0, 0, 0, 0, 0);
  const bases = v128.and(table, i8x16.splat(<i8>((quality << 2) | 3)));
  for (let at = from; at < to; at += 16, out += 16) {
    const text = v128.and(v128.load(at), i8x16.splat(-33));
    const low = v128.and(text, i8x16.splat(15));
    v128.store(out, i8x16.swizzle(bases, low));
    const odd = i8x16.bitmask(i8x16.ne(i8x16.swizzle(letters, low), text));
    if (odd && at + ctz(odd) < to) return false;
  }
  return true;
}

/**
 * Masks base bytes encoded at quality 63 with their own qualities, held to 1..63. Returns false if
 * a character is below `lowest` or not printable.
 */
export function applyQualities(from: usize, to: usize, out: usize, offset: i8, lowest: i8): bool {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let at = from; at < to; at += 16, out += 16) {
    const text = v128.load(at);
    const past = i8x16.ge_s(lanes, i8x16.splat(<i8>min(to - at, 16)));
    if (v128.any_true(v128.andnot(i8x16.lt_s(text, i8x16.splat(lowest)), past))) return false;
    const raised = i8x16.max_u(i8x16.sub_sat_u(text, i8x16.splat(offset)), i8x16.splat(1));
    const shifted = i16x8.shl(i8x16.min_u(raised, i8x16.splat(63)), 2);
    v128.store(out, v128.and(v128.load(out), v128.or(v128.or(shifted, past), i8x16.splat(3))));
  }
  return true;
}
