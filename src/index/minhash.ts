import { avalanche, murmurFinish, murmurStep } from '../seq/murmur.js';

/** The MinHash of an empty set. */
export const NO_MINIMUM = 0x7fffffff;

/**
 * Permutation `i` of the shingle hashes multiplies them by this odd number; the order is that of
 * signed 32-bit integers. Stored indexes depend on these values.
 */
export function permutations(count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, i) => avalanche(Math.imul(i + 1, 0x9e3779b9)) | 1);
}

/** The key of one band: the murmur hash of its `rows` MinHash values, seeded by its number. */
export function bandKey(minima: Int32Array, from: number, rows: number, band: number): number {
  let hash = band;
  for (let row = 0; row < rows; row++) hash = murmurStep(hash, minima[from + row]);
  return murmurFinish(hash, rows);
}
