// The first band of separate windows under the relative embedding, four windows at a time, one in each lane.
import { murmurStep } from '../seq/murmur.as';
import { avalanche, kmerLength, multiplierOf, rowCount, windowLength } from './band-hashes.as';
import { MAX_WINDOW, SEED_ANCHOR, SEED_BYTES, SEED_KEY } from './bands';

const SHINGLES = memory.data(32 * MAX_WINDOW, 16);
const KEYS = memory.data(16, 16);
const ANCHORS = memory.data(16, 16);

/** Writes 32 bytes for each k-mer: its hashes, then address << 1 | strand, or -1 for no shingle. */
function shingle(starts: v128, window: i32, k: i32, out: usize): void {
  const three = i32x4.splat(3);
  const mask = i32x4.splat(<i32>((<u32>-1) >>> (32 - 2 * k)));
  let forward = i32x4.splat(0);
  let reverse = forward;
  let known = forward;
  let four = forward;
  for (let i = 0; i < window; i++) {
    if ((i & 3) == 0) {
      four = v128.load32_zero(<usize>i32x4.extract_lane(starts, 0) + i);
      four = v128.load32_lane(<usize>i32x4.extract_lane(starts, 1) + i, four, 1);
      four = v128.load32_lane(<usize>i32x4.extract_lane(starts, 2) + i, four, 2);
      four = v128.load32_lane(<usize>i32x4.extract_lane(starts, 3) + i, four, 3);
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
 * Writes a seed for each window. `windows` holds `count` addresses of base bytes, and has room for
 * three more. An anchor's offset is an address too.
 */
export function firstBands(windows: usize, count: i32, seeds: usize): void {
  const end = SHINGLES + 32 * (windowLength - kmerLength + 1);
  for (let i = count; (i & 3) != 0; i++) store<i32>(windows + 4 * i, 0);
  for (let done = 0; done < count; done += 4) {
    shingle(v128.load(windows + 4 * done), windowLength, kmerLength, SHINGLES);
    let key = i32x4.splat(0);
    for (let row = 0; row < rowCount; row++) {
      const multiplier = multiplierOf(0, row);
      let minimum = i32x4.splat(0x7fffffff);
      let anchor = i32x4.splat(0);
      for (let slot = SHINGLES; slot < end; slot += 32) {
        const value = i32x4.mul(v128.load(slot), multiplier);
        const own = v128.load(slot, 16);
        const keep = v128.or(i32x4.gt_s(value, minimum), i32x4.shr_s(own, 31));
        minimum = v128.bitselect(minimum, value, keep);
        anchor = v128.bitselect(anchor, own, keep);
      }
      if (row == 0) v128.store(ANCHORS, anchor);
      key = inline.always(murmurStep(key, minimum));
    }
    v128.store(KEYS, inline.always(avalanche(v128.xor(key, i32x4.splat(4 * rowCount)))));
    for (let lane = 0, lanes = min(4, count - done); lane < lanes; lane++, seeds += SEED_BYTES) {
      store<i32>(seeds, load<i32>(KEYS + 4 * lane), SEED_KEY);
      store<i32>(seeds, load<i32>(ANCHORS + 4 * lane), SEED_ANCHOR);
    }
  }
}
