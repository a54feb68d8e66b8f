// The bands of every window of a sequence under the relative embedding. Each pass makes one array of
// 32-bit values from another, four at a time. Entry i is about the k-mer, or the window, at base i.
import { murmurStep } from '../seq/murmur.as';
import { avalanche, kmerLength, multiplierOf, rowCount, windowLength } from './band-hashes.as';
import { SEED_ANCHOR, SEED_BYTES, SEED_KEY } from './bands';
import {
  ENTRIES,
  FLOORS,
  hashKmers,
  isPalindrome,
  kmers,
  REVERSED,
  sequence,
  SHINGLES,
} from './kmer-hashes.as';
import { NO_MINIMUM } from './minhash';

/** Reads of fewer windows than this are also sketched in narrower windows. */
const SHORT_READ_WINDOWS = 3;

/** The k-mers' values and the windows' minima in a band's first row, which gives the anchor. */
const FIRST_VALUES = memory.data(4 * ENTRIES, 16);
const FIRST_MINIMA = memory.data(4 * ENTRIES, 16);
const VALUES = memory.data(4 * ENTRIES, 16);
const MINIMA_OF_FOUR = memory.data(4 * ENTRIES, 16);
const KEYS = memory.data(4 * ENTRIES, 16) + 16;
/** The numbers of the windows that get a seed. */
const CHOSEN = memory.data(4 * ENTRIES, 16);

function entry(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

/** Takes at most MAX_SKETCH_LENGTH base bytes, for `readSeeds` or `referenceSeeds`. */
export function loadSequence(bases: usize, length: i32): void {
  hashKmers(bases, length, kmerLength);
}

/** Makes the key of one band for each window of `span` k-mers. */
function slide(band: i32, span: i32): void {
  const kmerBytes: usize = 4 * kmers;
  const windowBytes: usize = 4 * (kmers - span + 1);
  // A window's minimum is that of a few groups of k-mers, of which the last may overlap.
  const groupBytes: usize = span < 4 ? 4 : 16;
  const lastGroup: usize = 4 * span - groupBytes;
  const finish = i32x4.splat(4 * rowCount);
  for (let row = 0; row < rowCount; row++) {
    const multiplier = multiplierOf(band, row);
    const values = row == 0 ? FIRST_VALUES : VALUES;
    for (let at: usize = 0; at < kmerBytes; at += 16) {
      const value = i32x4.mul(v128.load(SHINGLES + at), multiplier);
      v128.store(values + at, i32x4.max_s(value, v128.load(FLOORS + at)));
    }
    const groups = span < 4 ? values : MINIMA_OF_FOUR;
    for (let at: usize = 0; span >= 4 && at < kmerBytes; at += 16) {
      const left = i32x4.min_s(v128.load(values + at), v128.load(values + at, 4));
      const right = i32x4.min_s(v128.load(values + at, 8), v128.load(values + at, 12));
      v128.store(groups + at, i32x4.min_s(left, right));
    }
    const isLast = row == rowCount - 1;
    for (let at: usize = 0; at < windowBytes; at += 16) {
      let minimum = v128.load(groups + at + lastGroup);
      for (let group: usize = 0; group < lastGroup; group += groupBytes)
        minimum = i32x4.min_s(minimum, v128.load(groups + at + group));
      let key = i32x4.splat(band);
      if (row == 0) v128.store(FIRST_MINIMA + at, minimum);
      else key = v128.load(KEYS + at);
      key = inline.always(murmurStep(key, minimum));
      v128.store(KEYS + at, isLast ? inline.always(avalanche(v128.xor(key, finish))) : key);
    }
  }
  store<i32>(KEYS - 4, ~entry(KEYS, 0));
}

/** A bit for each of 16 entries from `at` on that equals its counterpart in the four vectors. */
function equalBits(at: usize, a: v128, b: v128, c: v128, d: v128): i32 {
  const low = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(at), a), i32x4.eq(v128.load(at, 16), b));
  const high = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(at, 32), c), i32x4.eq(v128.load(at, 48), d));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** A bit for each of 16 entries from `at` on that equals the entry of `other` in the same place. */
function sameBits(at: usize, other: usize): i32 {
  const a = v128.load(other);
  const b = v128.load(other, 16);
  return inline.always(equalBits(at, a, b, v128.load(other, 32), v128.load(other, 48)));
}

/** A bit for each of the k-mers from `from` to `end`, 16 at most, that is the window's anchor k-mer. */
function anchorBits(window: i32, from: i32, end: i32): i32 {
  const least = v128.load32_splat(FIRST_MINIMA + 4 * window);
  const bits = inline.always(equalBits(FIRST_VALUES + 4 * from, least, least, least, least));
  return bits & ((1 << min(16, end - from)) - 1);
}

/** Lists the windows whose key is new, and returns their number. */
function chooseWindows(windows: i32): i32 {
  let count = 0;
  for (let first = 0; first < windows; first += 64) {
    let same: u64 = 0;
    for (let i = 0; i < 64 && first + i < windows; i += 16) {
      const at = KEYS + 4 * (first + i);
      same |= (<u64>inline.always(sameBits(at, at - 4))) << i;
    }
    const inside = (<u64>-1) >> max(0, first + 64 - windows);
    for (let bits = ~same & inside; bits != 0; bits &= bits - 1) {
      store<i32>(CHOSEN + 4 * count++, first + <i32>ctz(bits));
    }
  }
  return count;
}

function writeSeed(seed: usize, window: i32, kmer: i32, strand: i32): usize {
  store<i32>(seed, entry(KEYS, window), SEED_KEY);
  store<i32>(seed, ((<i32>sequence + kmer) << 1) | strand, SEED_ANCHOR);
  return seed + SEED_BYTES;
}

/**
 * One error spoils every window of a short read. A narrow window beside the error still has the key
 * of the reference's window whenever that one's minima fall inside it.
 */
export function isShort(readLength: i32): bool {
  return readLength < SHORT_READ_WINDOWS * windowLength;
}

/**
 * Writes a read's seeds of one band, and returns where they end. A run of windows with one key is a
 * single seed, whose anchor is the k-mer that gave the band's first MinHash value.
 */
export function readSeeds(band: i32, narrowToo: bool, seeds: usize): usize {
  const widest = windowLength - kmerLength + 1;
  const narrowest = narrowToo ? 1 : widest;
  for (let span = widest; span >= narrowest; span >>= 1) {
    if (span > kmers) continue;
    slide(band, span);
    for (let i = 0, count = chooseWindows(kmers - span + 1); i < count; i++) {
      const window = entry(CHOSEN, i);
      if (entry(FIRST_MINIMA, window) == NO_MINIMUM) continue;
      let anchor = window;
      for (let from = window; from < window + span; from += 16) {
        const bits = inline.always(anchorBits(window, from, window + span));
        anchor = select(from + 31 - clz(bits), anchor, bits != 0);
      }
      seeds = inline.always(writeSeed(seeds, window, anchor, entry(REVERSED, anchor) & 1));
    }
  }
  return seeds;
}

/** Writes a seed for each copy of a window's anchor k-mer from `from` on, and two for a palindrome. */
function writeAnchors(window: i32, from: i32, end: i32, seeds: usize): usize {
  for (; from < end; from += 16) {
    for (let bits = inline.always(anchorBits(window, from, end)); bits != 0; bits &= bits - 1) {
      const kmer = from + ctz(bits);
      seeds = inline.always(writeSeed(seeds, window, kmer, entry(REVERSED, kmer) & 1));
      if (inline.always(isPalindrome(kmer, kmerLength))) seeds = writeSeed(seeds, window, kmer, 1);
    }
  }
  return seeds;
}

/** Where `referenceSeeds` goes on, or 0 once it has come to the last window. */
export let nextWindow = 0;

/**
 * Writes the seeds of one band of a reference from window `nextWindow` on, and returns where they
 * end. It stops once they reach `limit`, which they may pass by those of 16 windows.
 */
export function referenceSeeds(band: i32, seeds: usize, limit: usize): usize {
  const span = windowLength - kmerLength + 1;
  const windows = kmers - span + 1;
  if (nextWindow == 0 && windows > 0) slide(band, span);
  let first = nextWindow;
  for (; first < windows && seeds < limit; first += 16) {
    const changed = ~inline.always(sameBits(KEYS + 4 * first, KEYS + 4 * first - 4));
    const entering = FIRST_VALUES + 4 * (first + span - 1);
    const repeated = inline.always(sameBits(FIRST_MINIMA + 4 * first, entering));
    let bits = (changed | repeated) & ((1 << min(16, windows - first)) - 1);
    for (; bits != 0; bits &= bits - 1) {
      const window = first + ctz(bits);
      if (entry(FIRST_MINIMA, window) == NO_MINIMUM) continue;
      const from = select(window, window + span - 1, (changed >> ctz(bits)) & 1);
      seeds = inline.always(writeAnchors(window, from, window + span, seeds));
    }
  }
  nextWindow = first < windows ? first : 0;
  return seeds;
}
