import { SEED_BYTES, SEED_KEY, SEED_POSTING } from './bands.js';
import {
  bucketStart,
  entriesStart,
  entryBytes,
  highValue,
  lowValue,
  REACH,
  remainderBits,
  type Slice,
} from './packed-slice.js';
import { SLICES } from './postings.js';

// A seed's layout, in words.
const KEY = SEED_KEY / 4;
const POSTING = SEED_POSTING / 4;
const STEP = SEED_BYTES / 4;
/** A bucket with more entries holds a repeat, and its keys are not spread evenly. */
const CROWDED = 64;

/** Looks up keys in 256 packed slices. */
export class PostingTable {
  /** After `find`: the number of the key's first posting in its slice. */
  first = 0;
  private slices: Slice[] = [];
  // Each slice's header, copied to where it stays in the cache.
  private readonly bits = new Uint8Array(SLICES);
  private readonly widths = new Uint8Array(SLICES);

  /** A table that is made without its `fixedSlices` is given other slices for each task, by `use`. */
  constructor(readonly fixedSlices?: Slice[]) {
    this.use(fixedSlices ?? []);
  }

  use(slices: Slice[]): void {
    this.slices = [...slices];
    this.bits.set(slices.map(remainderBits));
    this.widths.set(slices.map(entryBytes));
  }

  /**
   * Looks up `count` seeds, laid out as bands.ts says, from word `first` of `seeds` on. In the tight
   * loops that come first, the processor overlaps the cache misses of many keys.
   */
  findAll(seeds: Int32Array, first: number, count: number): void {
    const end = first + STEP * count;
    this.findBuckets(seeds, first, end);
    this.prefetchEntries(seeds, first, end);
    for (let at = first; at < end; at += STEP) {
      const key = seeds[at + KEY];
      const postings = this.search(key, seeds[at + POSTING], seeds[at + POSTING + 1]);
      seeds[at + POSTING + 1] = postings << 8;
      if (postings === 0) continue;
      const slice = this.slices[key >>> 24];
      const bits = this.bits[key >>> 24];
      const width = this.widths[key >>> 24];
      const entry = entriesStart(bits) + Math.imul(width, this.first);
      seeds[at + POSTING] = lowValue(slice, entry, 8 * width - bits);
      seeds[at + POSTING + 1] |= highValue(slice, entry, 8 * width - bits);
    }
  }

  /** Counts the postings of a key. */
  find(key: number): number {
    const slice = this.slices[key >>> 24];
    const bucket = (key & 0xffffff) >> this.bits[key >>> 24];
    return this.search(key | 0, bucketStart(slice, bucket), bucketStart(slice, bucket + 1));
  }

  /** The value of a posting in the slice of `key`. */
  value(key: number, posting: number): number {
    const slice = this.slices[key >>> 24];
    const bits = this.bits[key >>> 24];
    const width = this.widths[key >>> 24];
    const entry = entriesStart(bits) + width * posting;
    const valueBits = 8 * width - bits;
    return (lowValue(slice, entry, valueBits) >>> 0) + highValue(slice, entry, valueBits) * 2 ** 32;
  }

  /** Leaves in each seed's posting the first entry of its bucket, and that of the next. */
  private findBuckets(seeds: Int32Array, first: number, end: number): void {
    const { slices, bits } = this;
    for (let at = first; at < end; at += STEP) {
      const key = seeds[at + KEY];
      const slice = slices[key >>> 24];
      const bucket = (key & 0xffffff) >> bits[key >>> 24];
      seeds[at + POSTING] = bucketStart(slice, bucket);
      seeds[at + POSTING + 1] = bucketStart(slice, bucket + 1);
    }
  }

  private prefetchEntries(seeds: Int32Array, first: number, end: number): void {
    const { slices, bits, widths } = this;
    let seen = 0;
    for (let at = first; at < end; at += STEP) {
      const key = seeds[at + KEY];
      const number = key >>> 24;
      const entry = likelyEntry(key, bits[number], seeds[at + POSTING], seeds[at + POSTING + 1]);
      const byte = entriesStart(bits[number]) + Math.imul(widths[number], entry);
      // Near a slice's start, the first address would be negative.
      seen ^= slices[number].getUint8(Math.max(0, byte - REACH));
      seen ^= slices[number].getUint8(byte + REACH);
    }
    // The result is stored so that the loads are not optimised away.
    this.first = seen;
  }

  /** Counts a key's postings among its bucket's entries [start, end). */
  private search(key: number, start: number, end: number): number {
    const slice = this.slices[key >>> 24];
    const bits = this.bits[key >>> 24];
    const remainder = key & ((1 << bits) - 1);
    if (end - start > CROWDED) {
      this.first = firstAtLeast(slice, remainder, start, end);
      return firstAtLeast(slice, remainder + 1, this.first, end) - this.first;
    }
    const width = this.widths[key >>> 24];
    const shift = 32 - bits;
    let from = likelyEntry(key, bits, start, end);
    // The last four bytes of the entry `from`.
    let top = entriesStart(bits) + Math.imul(width, from + 1) - 4;
    for (; from > start && slice.getInt32(top - width, true) >>> shift >= remainder; top -= width)
      from--;
    for (; from < end && slice.getInt32(top, true) >>> shift < remainder; top += width) from++;
    let to = from;
    for (; to < end && slice.getInt32(top, true) >>> shift === remainder; top += width) to++;
    this.first = from;
    return to - from;
  }
}

/** Keys are hashes, so the top byte of a remainder tells about how far into its bucket it lies. */
function likelyEntry(key: number, bits: number, start: number, end: number): number {
  return start + (Math.imul((key << (32 - bits)) >>> 24, end - start) >>> 8);
}

function firstAtLeast(slice: Slice, remainder: number, from: number, to: number): number {
  const bits = remainderBits(slice);
  const width = entryBytes(slice);
  const tops = entriesStart(bits) + width - 4;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (slice.getInt32(tops + width * middle, true) >>> (32 - bits) < remainder) from = middle + 1;
    else to = middle;
  }
  return from;
}
