// Compares a read with one diagonal of the genome, 16 bases at a time. Its differences are bits: bit
// i % 8 of byte i / 8 is set where base i differs, and the bits after the read are clear up to a
// whole 64.
import { KNOWN, MAX_READ_LENGTH } from './bases';
import { MISMATCH } from './scores';

export const DIFFERENCE_BYTES = MAX_READ_LENGTH / 8 + 16;

/** Mismatches in 16 bases that suggest a gap nearby. Unrelated sequence has 12. */
const OUT_OF_STEP = 6;

/** Counts the base bytes that differ from those of `packed`, two bits each, from base `first` on. */
export function compare(
  bases: usize,
  length: i32,
  packed: usize,
  first: i32,
  differences: usize,
): i32 {
  // Each lane takes the packed byte that holds its base, and moves its own code to the same bits.
  const byteOfLane = i8x16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
  const moved = i8x16(0, 1, 2, 3, 0, 4, 8, 12, 0, 16, 32, 48, 0, 64, -128, -64);
  const rowOfLane = i32x4.splat(0x0c080400);
  const bitsOfLane = i32x4.splat(0xc0300c03);
  const three = i8x16.splat(3);
  const known = i8x16.splat(<i8>KNOWN);
  const shift = <u64>(2 * (first & 3));
  let count = 0;
  let out = differences;
  for (let at = 0, from = packed + (first >> 2); at < length; at += 16, from += 4, out += 2) {
    const read = v128.load(bases + at);
    const codes = i8x16.swizzle(moved, v128.or(v128.and(read, three), rowOfLane));
    const under = i8x16.swizzle(i32x4.splat(<i32>(load<u64>(from) >> shift)), byteOfLane);
    const same = v128.and(i8x16.eq(v128.and(under, bitsOfLane), codes), i8x16.ge_u(read, known));
    const differing = ~i8x16.bitmask(same) & ((1 << min(16, length - at)) - 1);
    store<u16>(out, differing);
    count += popcnt(differing);
  }
  store<u64>(out, 0);
  return count;
}

/**
 * About how many edits would remain if gaps were allowed. Sixteen bases that are mostly wrong may be
 * out of step, as may their neighbours and the read's ends; elsewhere, the mismatches are real.
 */
export function ungappedEdits(differences: usize, length: i32): i32 {
  let edits = 0;
  let before = popcnt<i32>(load<u16>(differences));
  let own = popcnt<i32>(load<u16>(differences, 2));
  for (let word = 1, last = (length - 1) >> 4; word < last; word++) {
    const after = popcnt<i32>(load<u16>(differences + 2 * word, 2));
    edits += own & (((before - OUT_OF_STEP) & (own - OUT_OF_STEP) & (after - OUT_OF_STEP)) >> 31);
    before = own;
    own = after;
  }
  return edits;
}

/**
 * No stretch without gaps scores more than this, whatever its clips cost. A stretch scores MISMATCH
 * and what each of its runs of matches has over MISMATCH, so only those excesses are counted.
 */
export function ungappedScoreBound(differences: usize, length: i32): i32 {
  let excess = 0;
  let before: u64 = -1;
  for (let at = 0; at < length; at += 64) {
    const own = load<u64>(differences + (at >> 3));
    let spoilt = own;
    for (let back: u64 = 1; back <= <u64>MISMATCH; back++)
      spoilt |= (own << back) | (before >> (64 - back));
    excess += <i32>popcnt(~spoilt << max(0, at + 64 - length));
    before = own;
  }
  return MISMATCH + excess;
}

/** Mismatches this near each other, or an end, may be a stretch that a gap threw out of step. */
const CLUSTER = 20;

/**
 * False if the mismatches are too scattered for gaps to explain: one gap must pay for itself with
 * two mismatches near an end, and two gaps with three near each other.
 */
export function hasMismatchCluster(differences: usize, length: i32): bool {
  let twoBack = -CLUSTER;
  let oneBack = 0;
  for (let at = 0; at < length; at += 64) {
    for (let bits = load<u64>(differences + (at >> 3)); bits != 0; bits &= bits - 1) {
      const mismatch = at + <i32>ctz(bits);
      if (mismatch - twoBack < CLUSTER) return true;
      twoBack = oneBack;
      oneBack = mismatch;
    }
  }
  return length - twoBack < CLUSTER;
}
