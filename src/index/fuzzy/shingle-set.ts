// The shingles of a whole sequence, as sorted hashes without repeats. Both embeddings hash one to
// one, so the Jaccard similarity of the hashes is exactly that of the shingles.
import { KNOWN } from '../../seq/bases.js';
import { NO_MINIMUM } from '../minhash.js';
import { type Embedding, kmerShingles, positionShingle } from '../shingles.js';

export function shingleSet(bases: Uint8Array, embedding: Embedding, k: number): Int32Array {
  const hashes = new Int32Array(bases.length);
  let count = 0;
  if (embedding === 'relative') {
    const strands = new Uint8Array(bases.length);
    kmerShingles(bases, 0, bases.length, k, hashes, strands);
    for (let i = 0; i + k <= bases.length; i++) if (strands[i] !== 0) hashes[count++] = hashes[i];
  } else {
    for (let i = 0; i < bases.length; i++)
      if (bases[i] >= KNOWN) hashes[count++] = positionShingle(i, bases[i] & 3);
  }
  hashes.subarray(0, count).sort();
  let kept = 0;
  for (let i = 0; i < count; i++)
    if (kept === 0 || hashes[i] !== hashes[kept - 1]) hashes[kept++] = hashes[i];
  return hashes.subarray(0, kept);
}

/** Fills `minima` with the set's MinHash under each permutation. */
export function minHashes(set: Int32Array, multipliers: Int32Array, minima: Int32Array): void {
  for (let row = 0; row < multipliers.length; row++) {
    const multiplier = multipliers[row];
    let minimum = NO_MINIMUM;
    for (let i = 0; i < set.length; i++) minimum = Math.min(minimum, Math.imul(set[i], multiplier));
    minima[row] = minimum;
  }
}

/** Two empty sets have similarity 0. */
export function jaccard(a: Int32Array, b: Int32Array): number {
  let shared = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = a[i] - b[j];
    if (difference === 0) shared++;
    if (difference <= 0) i++;
    if (difference >= 0) j++;
  }
  return shared === 0 ? 0 : shared / (a.length + b.length - shared);
}
