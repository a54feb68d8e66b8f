// The shingles of a sequence under the relative embedding, four at a time. Entry i of an array of 32-bit
// values is about the k-mer at base i.
import { KNOWN } from '../seq/bases';
import { avalanche } from './band-hashes.as';
import { MAX_SKETCH_LENGTH } from './bands';
import { NO_MINIMUM } from './minhash';

/** Passes run past an array's last entry, and one looks before its first. */
export const ENTRIES = MAX_SKETCH_LENGTH + 128;
/** Four bases in each byte: the first in the high bits, and complemented with the first in the low. */
const FORWARD_QUADS = memory.data(ENTRIES, 16);
const REVERSE_QUADS = memory.data(ENTRIES, 16);
export const SHINGLES = memory.data(4 * ENTRIES, 16);
/** -1 where the reverse strand is the canonical one. */
export const REVERSED = memory.data(4 * ENTRIES, 16);
/** The least value that a k-mer may have: NO_MINIMUM if it has an unknown base, and so is no shingle. */
export const FLOORS = memory.data(4 * ENTRIES, 16);

/** The address of the base bytes that were hashed last, and their number of k-mers. */
export let sequence: usize = 0;
export let kmers = 0;

/** Returns whether a base may be unknown. */
function packQuads(bases: usize, length: i32): bool {
  const three = i8x16.splat(3);
  let unknown = 0;
  for (let at = 0; at < length; at += 16) {
    const first = v128.load(bases + at);
    const a = v128.and(first, three);
    const b = v128.and(v128.load(bases + at, 1), three);
    const c = v128.and(v128.load(bases + at, 2), three);
    const d = v128.and(v128.load(bases + at, 3), three);
    const high = v128.or(i16x8.shl(a, 6), i16x8.shl(b, 4));
    v128.store(FORWARD_QUADS + at, v128.or(high, v128.or(i16x8.shl(c, 2), d)));
    const low = v128.or(a, i16x8.shl(b, 2));
    const quads = v128.or(low, v128.or(i16x8.shl(c, 4), i16x8.shl(d, 6)));
    v128.store(REVERSE_QUADS + at, v128.not(quads));
    unknown |= i8x16.bitmask(i8x16.lt_u(first, i8x16.splat(<i8>KNOWN)));
  }
  return unknown != 0;
}

/** Hashes the canonical k-mers of at most MAX_SKETCH_LENGTH base bytes. */
export function hashKmers(bases: usize, length: i32, k: i32): void {
  sequence = bases;
  kmers = length - k + 1;
  const hasUnknown = packQuads(bases, length);
  const mask = i32x4.splat(<i32>((<u32>-1) >>> (32 - 2 * k)));
  for (let at = 0; at < kmers; at += 4) {
    const ahead = v128.load(FORWARD_QUADS + at);
    const back = v128.load(REVERSE_QUADS + at);
    const forward = i32x4.shr_u(
      i8x16.shuffle(ahead, ahead, 12, 8, 4, 0, 13, 9, 5, 1, 14, 10, 6, 2, 15, 11, 7, 3),
      32 - 2 * k,
    );
    const reverse = v128.and(
      i8x16.shuffle(back, back, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15),
      mask,
    );
    v128.store(SHINGLES + 4 * at, inline.always(avalanche(i32x4.min_s(forward, reverse))));
    v128.store(REVERSED + 4 * at, i32x4.lt_s(reverse, forward));
    v128.store(FLOORS + 4 * at, i32x4.splat(i32.MIN_VALUE));
  }
  for (let at = 0, marked = 0; hasUnknown && at < length; at++) {
    if (<i32>load<u8>(bases + at) >= KNOWN) continue;
    for (marked = max(marked, at - k + 1); marked <= at; marked++)
      store<i32>(FLOORS + 4 * marked, NO_MINIMUM);
  }
}

export function isPalindrome(kmer: i32, k: i32): bool {
  const first = sequence + kmer;
  // The complement of the first four bases, as the last four would be packed, rules out nearly all.
  const last = load<u8>(FORWARD_QUADS + kmer + k - 4);
  if (load<u8>(REVERSE_QUADS + kmer) != last) return false;
  for (let i = 0; i < k; i++)
    if (((load<u8>(first + i) ^ load<u8>(first + k - 1 - i)) & 3) != 3) return false;
  return true;
}
