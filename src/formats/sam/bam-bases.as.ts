import { KNOWN } from '../../seq/bases';

/** BAM's four bits for each of 16 base bytes, joined in pairs in the low byte of each 16-bit lane. */
function basePairs(bases: v128): v128 {
  const ofCode = i8x16(1, 2, 4, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const unknown = v128.and(i8x16.lt_u(bases, i8x16.splat(<i8>KNOWN)), i8x16.splat(15));
  const nibbles = v128.or(i8x16.swizzle(ofCode, v128.and(bases, i8x16.splat(3))), unknown);
  return v128.and(v128.or(i16x8.shl(nibbles, 4), i16x8.shr_u(nibbles, 8)), i16x8.splat(255));
}

/** Writes base bytes (seq/bases.ts) as BAM's bases and qualities, and up to 15 bytes too many. */
export function packBases(bases: usize, length: i32, out: usize): void {
  for (let at = 0; at < length; at += 16) {
    const pairs = basePairs(v128.load(bases + at));
    v128.store64_lane(out + (at >> 1), i8x16.narrow_i16x8_u(pairs, pairs), 0);
  }
  const qualities = out + ((length + 1) >> 1);
  if (length & 1) store<u8>(qualities - 1, load<u8>(qualities - 1) & 0xf0);
  for (let at = 0; at < length; at += 16)
    v128.store(qualities + at, i8x16.shr_u(v128.load(bases + at), 2));
}
