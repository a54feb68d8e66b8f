// Base bytes, as bases.ts describes them.
import { KNOWN } from './bases';

/** True when both bases are known and equal. */
export function sameBase(a: i32, b: i32): bool {
  return ((a ^ b) & 3) == 0 && a >= KNOWN && b >= KNOWN;
}

/** A bit for each of 16 bases from two addresses on, which is set where they are not the same. */
function differingBits(a: usize, b: usize): i32 {
  const own = v128.load(a);
  const other = v128.load(b);
  const sameCode = i8x16.eq(v128.and(v128.xor(own, other), i8x16.splat(3)), i8x16.splat(0));
  const known = i8x16.ge_u(i8x16.min_u(own, other), i8x16.splat(<i8>KNOWN));
  return i8x16.bitmask(v128.and(sameCode, known)) ^ 0xffff;
}

/** How many of `length` bases from two addresses on are not the same. */
export function countDiffering(a: usize, b: usize, length: i32): i32 {
  let count = 0;
  for (let at = 0; at < length; at += 16)
    count += popcnt(
      inline.always(differingBits(a + at, b + at)) & ((1 << min(16, length - at)) - 1),
    );
  return count;
}

/** For how many bases, up to `most`, those from two addresses on are the same. */
export function matchingLength(a: usize, b: usize, most: i32): i32 {
  for (let at = 0; at < most; at += 16) {
    const differing = inline.always(differingBits(a + at, b + at));
    if (differing != 0) return min(most, at + ctz(differing));
  }
  return most;
}

/** The codes of 16 base bytes, with `unknown` for each that has none. */
export function codesOf(bases: v128, unknown: i32): v128 {
  const isKnown = i8x16.ge_u(bases, i8x16.splat(<i8>KNOWN));
  return v128.bitselect(v128.and(bases, i8x16.splat(3)), i8x16.splat(<i8>unknown), isKnown);
}

/** The 16 bytes before an address, the last first. */
function loadBackwards(end: usize): v128 {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  return i8x16.swizzle(v128.load(end - 16), backwards);
}

/** Reads up to 15 bytes before `bases`, and writes as many too many. */
export function reverseComplement(bases: usize, length: i32, out: usize): void {
  for (let at = 0; at < length; at += 16) {
    const reversed = inline.always(loadBackwards(bases + length - at));
    v128.store(out + at, v128.xor(reversed, i8x16.splat(3)));
  }
}

/** Writes the codes of some bases, the last first. It overruns as `reverseComplement` does. */
export function reverseCodes(bases: usize, length: i32, unknown: i32, out: usize): void {
  for (let at = 0; at < length; at += 16) {
    const reversed = inline.always(loadBackwards(bases + length - at));
    v128.store(out + at, inline.always(codesOf(reversed, unknown)));
  }
}
