// Base bytes, as bases.ts describes them.
import { KNOWN } from './bases';

/** True when both bases are known and equal. */
export function sameBase(a: i32, b: i32): bool {
  return ((a ^ b) & 3) == 0 && a >= KNOWN && b >= KNOWN;
}

/** Reads up to 15 bytes before `bases`, and writes as many too many. */
export function reverseComplement(bases: usize, length: i32, out: usize): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (let at = 0; at < length; at += 16) {
    const reversed = i8x16.swizzle(v128.load(bases + length - 16 - at), backwards);
    v128.store(out + at, v128.xor(reversed, i8x16.splat(3)));
  }
}
