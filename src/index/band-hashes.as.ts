// The relative embedding's parameters and hashes, four values at a time. They must agree bit for bit
// with shingles.ts, minhash.ts and murmur.ts.

export let windowLength = 1;
export let kmerLength = 1;
export let bandCount = 1;
export let rowCount = 1;
let multipliers: usize = 0;

/** `permutations` is the address of those of minhash.ts. */
export function useRelativeBands(
  window: i32,
  k: i32,
  bands: i32,
  rows: i32,
  permutations: usize,
): void {
  windowLength = window;
  kmerLength = k;
  bandCount = bands;
  rowCount = rows;
  multipliers = permutations;
}

export function multiplierOf(band: i32, row: i32): v128 {
  return v128.load32_splat(multipliers + 4 * (band * rowCount + row));
}

export function avalanche(value: v128): v128 {
  let hash = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 16)), i32x4.splat(0x85ebca6b));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(hash, i32x4.shr_u(hash, 16));
}
