// Myers' bit-parallel edit distance, in the two shapes that mapping needs. Sequences are base bytes,
// and an unknown base matches nothing. `plus` and `minus` hold the +1 and -1 steps down a column.
import { KNOWN } from './bases';

/** `bandedDistance` follows a read this many bases off its diagonal, to either side. */
export const BAND_RADIUS = 15;

const UNKNOWN = 4;
/** For each base code, and then for UNKNOWN, the positions of four patterns that match it. */
const POSITIONS = memory.data(16 * (UNKNOWN + 1), 16);

/** Gathers every other bit, from bit 0 on. */
function evenBits(word: u64): u64 {
  let bits = word & 0x5555_5555_5555_5555;
  bits = (bits | (bits >> 1)) & 0x3333_3333_3333_3333;
  bits = (bits | (bits >> 2)) & 0x0f0f_0f0f_0f0f_0f0f;
  bits = (bits | (bits >> 4)) & 0x00ff_00ff_00ff_00ff;
  bits = (bits | (bits >> 8)) & 0x0000_ffff_0000_ffff;
  return (bits | (bits >> 16)) & 0xffff_ffff;
}

/** 32 packed bases, from base `first` on. */
function packedAt(packed: usize, first: i32): u64 {
  const shift = <u64>(2 * (first & 3));
  const at = packed + (first >> 2);
  return (load<u64>(at) >> shift) | (((<u64>load<u8>(at, 8)) << 1) << (63 - shift));
}

function bandMinimum(top: i32, plus: u32, minus: u32): i32 {
  let least = top;
  for (let bit = 0, value = top; bit < 2 * BAND_RADIUS; bit++) {
    value += ((plus >> bit) & 1) - ((minus >> bit) & 1);
    least = min(least, value);
  }
  return least;
}

/**
 * The least edits between the whole read and any stretch of packed bases that keeps within
 * BAND_RADIUS of the diagonal at base `first`. Gives up with `limit + 1` once past `limit`.
 */
export function bandedDistance(
  read: usize,
  length: i32,
  packed: usize,
  first: i32,
  limit: i32,
): i32 {
  // The band slides along the genome, one base for each base of the read. The low halves of `low`
  // and `high` are the two bit planes of the bases under it, and the high halves those to come.
  const under = packedAt(packed, first - BAND_RADIUS);
  let low = evenBits(under);
  let high = evenBits(under >> 1);
  let plus: u32 = 0;
  let minus: u32 = 0;
  let top = 0;
  for (let from = 0; from < length; from += 32) {
    const upcoming = packedAt(packed, first - BAND_RADIUS + from + 32);
    low |= evenBits(upcoming) << 32;
    high |= evenBits(upcoming >> 1) << 32;
    for (let i = from, end = min(length, from + 32); i < end; i++, low >>= 1, high >>= 1) {
      const base = <i32>load<u8>(read + i);
      const unequal = ((<u32>low) ^ -(base & 1)) | ((<u32>high) ^ -((base >> 1) & 1));
      const equal = select<u32>(0, ~unequal, base < KNOWN);
      const diagonal = (((equal & plus) + plus) ^ plus) | equal | minus;
      const acrossPlus = minus | ~(diagonal | plus);
      const acrossMinus = plus & diagonal;
      minus = (diagonal >> 1) & acrossPlus;
      plus = acrossMinus | ~((diagonal >> 1) | acrossPlus);
      top += ~diagonal & 1;
    }
    if (top > limit && bandMinimum(top, plus, minus) > limit) return limit + 1;
  }
  return min(bandMinimum(top, plus, minus), limit + 1);
}

/**
 * Slides four patterns of `length` (at most 32) bases along `text`, one in each 32-bit lane. `patterns`
 * holds their addresses. Vector `j` of `distances` becomes the least edits between each and any stretch
 * of the text whose last base is `j`. One more vector has the least of those.
 */
export function searchDistances(
  patterns: usize,
  length: i32,
  text: usize,
  textLength: i32,
  distances: usize,
): void {
  const zero = i32x4.splat(0);
  for (let code = 0; code <= UNKNOWN; code++) v128.store(POSITIONS + 16 * code, zero);
  for (let lane = 0; lane < 4; lane++) {
    const pattern = load<usize>(patterns + 4 * lane);
    for (let i = 0; i < length; i++) {
      const base = <i32>load<u8>(pattern + i);
      const positions = POSITIONS + 16 * (base & 3) + 4 * lane;
      store<i32>(positions, load<i32>(positions) | (i32(base >= KNOWN) << i));
    }
  }
  const lastRow = i32x4.splat(1 << (length - 1));
  let plus = i32x4.splat(-1);
  let minus = zero;
  let distance = i32x4.splat(length);
  let least = distance;
  for (let j = 0; j < textLength; j++) {
    const base = <i32>load<u8>(text + j);
    const equal = v128.load(POSITIONS + 16 * select(UNKNOWN, base & 3, base < KNOWN));
    const carried = v128.xor(i32x4.add(v128.and(equal, plus), plus), plus);
    const diagonal = v128.or(carried, v128.or(equal, minus));
    const acrossPlus = v128.or(minus, v128.not(v128.or(diagonal, plus)));
    const acrossMinus = v128.and(plus, diagonal);
    distance = i32x4.sub(distance, i32x4.eq(v128.and(acrossPlus, lastRow), lastRow));
    distance = i32x4.add(distance, i32x4.eq(v128.and(acrossMinus, lastRow), lastRow));
    const raised = i32x4.shl(acrossPlus, 1);
    minus = v128.and(raised, diagonal);
    plus = v128.or(i32x4.shl(acrossMinus, 1), v128.not(v128.or(raised, diagonal)));
    least = i32x4.min_s(least, distance);
    v128.store(distances + 16 * j, distance);
  }
  v128.store(distances + 16 * textLength, least);
}
