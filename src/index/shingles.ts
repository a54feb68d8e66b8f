import { KNOWN } from '../seq/bases.js';
import { avalanche } from '../seq/murmur.js';

/**
 * `relative` shingles are canonical k-mers, which survive indels and serve both strands.
 * `absolute` shingles are (position, base) pairs.
 */
export type Embedding = 'relative' | 'absolute';
export const EMBEDDINGS: readonly Embedding[] = ['relative', 'absolute'];

/** A k-mer must fit in 32 bits. */
export const MAX_K = 16;

// Which strand of a k-mer is the canonical one: a palindrome has both bits, and a k-mer with an
// unknown base, which is no shingle, has neither.
export const FORWARD = 1;
export const REVERSE = 2;

/** Hashes the k-mers of bases [from, to) into slots 0, 1, ... Equal hashes mean equal k-mers. */
export function kmerShingles(
  bases: Uint8Array,
  from: number,
  to: number,
  k: number,
  shingles: Int32Array,
  strands: Uint8Array,
): void {
  const mask = -1 >>> (32 - 2 * k);
  const topShift = 2 * k - 2;
  let forward = 0;
  let reverse = 0;
  let known = 0;
  for (let i = from, slot = 1 - k; i < to; i++, slot++) {
    const base = bases[i];
    forward = ((forward << 2) | (base & 3)) & mask;
    reverse = (reverse >>> 2) | ((~base & 3) << topShift);
    known = base < KNOWN ? 0 : known + 1;
    if (slot < 0) continue;
    // Which strand is smaller is unpredictable, so it is chosen without a branch.
    const reverseFirst = +((reverse | 0) < forward);
    shingles[slot] = avalanche(forward ^ ((forward ^ reverse) & (0 - reverseFirst)));
    strands[slot] =
      known < k ? 0 : forward === (reverse | 0) ? FORWARD | REVERSE : FORWARD + reverseFirst;
  }
}

/** The hash of one (position, base) pair. */
export function positionShingle(position: number, code: number): number {
  return avalanche(4 * position + code + 1);
}
