// A posting maps a 32-bit band key to a 40-bit value. The key's top byte picks one of 256 slices
// and is not stored. The rest is one little-endian 64-bit word, key << 40 | value, so sorting a
// slice's words sorts by key and then by value.
import { SEED_BYTES, SEED_KEY, SEED_POSTING } from './bands.js';

export const SLICES = 256;
export const POSTING_BYTES = 8;

const BLOCK_POSTINGS = 2048;
const TWO_TO_32 = 2 ** 32;
// A seed's layout, in words.
const KEY = SEED_KEY / 4;
const POSTING = SEED_POSTING / 4;
const STEP = SEED_BYTES / 4;

/** Collects the postings of slices [firstSlice, endSlice) and drops the others. */
export class PostingCollector {
  firstSlice = 0;
  endSlice = SLICES;
  private readonly blocks: Uint32Array[][] = Array.from({ length: SLICES }, () => []);
  private readonly counts = new Float64Array(SLICES);
  /** The blocks of slices that have been taken, for the next ones to use. */
  private readonly spare: Uint32Array[] = [];

  add(key: number, value: number): void {
    const slice = key >>> 24;
    if (slice < this.firstSlice || slice >= this.endSlice) return;
    const blocks = this.blocks[slice];
    const at = 2 * (this.counts[slice]++ & (BLOCK_POSTINGS - 1));
    if (at === 0) blocks.push(this.spare.pop() ?? new Uint32Array(2 * BLOCK_POSTINGS));
    const block = blocks[blocks.length - 1];
    block[at] = value;
    block[at + 1] = (key << 8) | (value / TWO_TO_32);
  }

  /** Hands over one slice, sorted and without repeats. */
  takeSlice(slice: number): Uint32Array {
    const blocks = this.blocks[slice].splice(0);
    const words = new Uint32Array(2 * BLOCK_POSTINGS * blocks.length);
    blocks.forEach((block, i) => words.set(block, 2 * BLOCK_POSTINGS * i));
    for (const block of blocks) this.spare.push(block);
    new BigUint64Array(words.buffer, 0, this.counts[slice]).sort();
    let kept = 0;
    for (let at = 0; at < 2 * this.counts[slice]; at += 2) {
      if (kept > 0 && words[at] === words[kept - 2] && words[at + 1] === words[kept - 1]) continue;
      words[kept++] = words[at];
      words[kept++] = words[at + 1];
    }
    return words.subarray(0, kept);
  }
}

/** Keeps an even sample of the postings of any key that has more than `maxPerKey`. Works in place. */
export function thinCommonKeys(words: Uint32Array, maxPerKey: number): Uint32Array {
  let kept = 0;
  for (let from = 0, to = 0; from < words.length; from = to) {
    while (to < words.length && words[to + 1] >>> 8 === words[from + 1] >>> 8) to += 2;
    const count = (to - from) / 2;
    for (let i = 0, taken = Math.min(count, maxPerKey); i < taken; i++) {
      const at = from + 2 * (count <= maxPerKey ? i : Math.floor((i * count) / maxPerKey));
      words[kept++] = words[at];
      words[kept++] = words[at + 1];
    }
  }
  return words.subarray(0, kept);
}

/** One slice in memory. `directory[b]` is the first posting whose stored key >>> shift is b or more. */
export interface Slice {
  words: Uint32Array;
  directory: Uint32Array;
  shift: number;
}

/** Directory entries for a slice: two to four postings share each. */
export function directoryLength(postings: number): number {
  return 2 ** Math.min(24, Math.max(1, 30 - Math.clz32(postings))) + 1;
}

export function makeSlice(
  words: Uint32Array,
  directory: Uint32Array = new Uint32Array(directoryLength(words.length / 2)),
): Slice {
  const shift = Math.clz32(directory.length) + 1;
  for (let at = 1; at < words.length; at += 2) directory[(words[at] >>> shift) + 1]++;
  for (let bucket = 1; bucket < directory.length; bucket++)
    directory[bucket] += directory[bucket - 1];
  return { words, directory, shift };
}

/** Looks up keys in 256 slices. */
export class PostingTable {
  /** After `find`: where the key's postings begin in its slice. */
  first = 0;

  constructor(public slices: Slice[]) {}

  /**
   * Looks up `count` seeds, laid out as bands.ts says, from word `first` of `seeds` on. A look-up is
   * two cache misses, one waiting on the other; in the two tight loops that come first, the
   * processor overlaps those of many keys.
   */
  findAll(seeds: Int32Array, first: number, count: number): void {
    const { slices } = this;
    const end = first + STEP * count;
    for (let at = first; at < end; at += STEP) {
      const { directory, shift } = slices[seeds[at + KEY] >>> 24];
      seeds[at + POSTING] = directory[(seeds[at + KEY] << 8) >>> shift];
    }
    for (let at = first; at < end; at += STEP) {
      const { words } = slices[seeds[at + KEY] >>> 24];
      const word = 2 * seeds[at + POSTING];
      // This only prefetches. The result is stored so that the loads are not optimised away.
      if (word + 6 < words.length) seeds[at + POSTING] = words[word] ^ words[word + 6];
    }
    for (let at = first; at < end; at += STEP) {
      const postings = this.find(seeds[at + KEY]);
      const { words } = slices[seeds[at + KEY] >>> 24];
      seeds[at + POSTING + 1] = postings << 8;
      if (postings === 0) continue;
      seeds[at + POSTING] = words[2 * this.first];
      seeds[at + POSTING + 1] |= words[2 * this.first + 1] & 255;
    }
  }

  /** Counts the postings of a key. */
  find(key: number): number {
    const { words, directory, shift } = this.slices[key >>> 24];
    const stored = key & 0xffffff;
    const bucket = (stored << 8) >>> shift;
    let from = directory[bucket];
    const end = directory[bucket + 1];
    if (end - from > 16) return this.search(words, stored, from, end);
    while (from < end && words[2 * from + 1] >>> 8 < stored) from++;
    let to = from;
    while (to < end && words[2 * to + 1] >>> 8 === stored) to++;
    this.first = from;
    return to - from;
  }

  /** The value of a posting in the slice of `key`. */
  value(key: number, posting: number): number {
    const { words } = this.slices[key >>> 24];
    return words[2 * posting] + (words[2 * posting + 1] & 255) * TWO_TO_32;
  }

  private search(words: Uint32Array, stored: number, from: number, end: number): number {
    this.first = firstAtLeast(words, stored, from, end);
    return firstAtLeast(words, stored + 1, this.first, end) - this.first;
  }
}

function firstAtLeast(words: Uint32Array, stored: number, from: number, to: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (words[2 * middle + 1] >>> 8 < stored) from = middle + 1;
    else to = middle;
  }
  return from;
}
