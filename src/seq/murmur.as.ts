/** Murmur's finaliser, as in murmur.ts. */
export function avalanche(value: i32): i32 {
  let hash = (value ^ (value >>> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >>> 13)) * 0xc2b2ae35;
  return hash ^ (hash >>> 16);
}

/** `murmurStep` of murmur.ts, in four lanes. */
export function murmurStep(hash: v128, word: v128): v128 {
  let mixed = i32x4.mul(word, i32x4.splat(0xcc9e2d51));
  mixed = v128.or(i32x4.shl(mixed, 15), i32x4.shr_u(mixed, 17));
  mixed = v128.xor(hash, i32x4.mul(mixed, i32x4.splat(0x1b873593)));
  mixed = v128.or(i32x4.shl(mixed, 13), i32x4.shr_u(mixed, 19));
  return i32x4.add(i32x4.add(i32x4.shl(mixed, 2), mixed), i32x4.splat(0xe6546b64));
}
