// The first band of many windows under the relative embedding, four windows at a time, one in each
// lane. It must agree bit for bit with shingles.ts, minhash.ts and murmur.ts.

function avalanche(value: v128): v128 {
  let hash = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 16)), i32x4.splat(0x85ebca6b));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(hash, i32x4.shr_u(hash, 16));
}

function murmurStep(hash: v128, word: v128): v128 {
  let mixed = i32x4.mul(word, i32x4.splat(0xcc9e2d51));
  mixed = v128.or(i32x4.shl(mixed, 15), i32x4.shr_u(mixed, 17));
  mixed = v128.xor(hash, i32x4.mul(mixed, i32x4.splat(0x1b873593)));
  mixed = v128.or(i32x4.shl(mixed, 13), i32x4.shr_u(mixed, 19));
  return i32x4.add(i32x4.add(i32x4.shl(mixed, 2), mixed), i32x4.splat(0xe6546b64));
}

/** Writes 32 bytes for each k-mer: its hashes, then offset << 1 | strand, or -1 for no shingle. */
function shingle(bases: usize, starts: v128, window: i32, k: i32, out: usize): void {
  const three = i32x4.splat(3);
  const mask = i32x4.splat(<i32>((<u32>-1) >>> (32 - 2 * k)));
  let forward = i32x4.splat(0);
  let reverse = forward;
  let known = forward;
  let four = forward;
  for (let i = 0; i < window; i++) {
    if ((i & 3) == 0) {
      four = v128.load32_zero(bases + i32x4.extract_lane(starts, 0) + i);
      four = v128.load32_lane(bases + i32x4.extract_lane(starts, 1) + i, four, 1);
      four = v128.load32_lane(bases + i32x4.extract_lane(starts, 2) + i, four, 2);
      four = v128.load32_lane(bases + i32x4.extract_lane(starts, 3) + i, four, 3);
    }
    forward = v128.and(v128.or(i32x4.shl(forward, 2), v128.and(four, three)), mask);
    reverse = v128.or(i32x4.shr_u(reverse, 2), i32x4.shl(v128.andnot(three, four), 2 * k - 2));
    const unknown = i32x4.eq(v128.and(four, i32x4.splat(0xfc)), i32x4.splat(0));
    known = v128.andnot(i32x4.add(known, i32x4.splat(1)), unknown);
    four = i32x4.shr_u(four, 8);
    if (i < k - 1) continue;
    const offsets = i32x4.shl(i32x4.add(starts, i32x4.splat(i - k + 1)), 1);
    const anchors = i32x4.sub(offsets, i32x4.lt_s(reverse, forward));
    v128.store(out, inline.always(avalanche(i32x4.min_s(forward, reverse))));
    v128.store(out, v128.or(anchors, i32x4.lt_s(known, i32x4.splat(k))), 16);
    out += 32;
  }
}

/**
 * `starts` holds `count` 32-bit offsets into `bases`, and up to three more are read. Each window's
 * key and anchor are written as 32-bit integers. `scratch` takes 32 bytes for each base of a window.
 */
export function firstBands(
  bases: usize,
  starts: usize,
  count: i32,
  window: i32,
  k: i32,
  multipliers: usize,
  rows: i32,
  scratch: usize,
  keys: usize,
  anchors: usize,
): void {
  const scratchEnd = scratch + 32 * (window - k + 1);
  for (let at = 0; at < 4 * count; at += 16) {
    shingle(bases, v128.load(starts + at), window, k, scratch);
    let key = i32x4.splat(0);
    for (let row = 0; row < rows; row++) {
      const multiplier = v128.load32_splat(multipliers + 4 * row);
      let minimum = i32x4.splat(0x7fffffff);
      let anchor = i32x4.splat(0);
      for (let slot = scratch; slot < scratchEnd; slot += 32) {
        const value = i32x4.mul(v128.load(slot), multiplier);
        const own = v128.load(slot, 16);
        const keep = v128.or(i32x4.gt_s(value, minimum), i32x4.shr_s(own, 31));
        minimum = v128.bitselect(minimum, value, keep);
        anchor = v128.bitselect(anchor, own, keep);
      }
      if (row == 0) v128.store(anchors + at, anchor);
      key = inline.always(murmurStep(key, minimum));
    }
    v128.store(keys + at, inline.always(avalanche(v128.xor(key, i32x4.splat(4 * rows)))));
  }
}
