import { BandseqError, option } from '../error.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import {
  bucketStart,
  packedBytes,
  packSlice,
  remainderBits,
  type Slice,
  unpackBucket,
} from './packed-slice.js';
import { SLICES, STORED_KEY_BITS } from './postings.js';
import { hasPlainPostings, sectionOf } from './stored-postings.js';
import { VALUE_BITS } from './bands.js';

/**
 * A bit set of keys that gives false positives but no false negatives. It is indexed by a key's top
 * bits, so a scan of sorted keys reads it in order.
 */
class KeyFilter {
  private readonly bits: Int32Array;
  private readonly shift: number;

  constructor(bytes: number) {
    this.shift = Math.max(2, Math.min(16, Math.clz32(bytes) - 2));
    this.bits = new Int32Array(2 ** (27 - this.shift));
  }

  clear(): void {
    this.bits.fill(0);
  }

  add(key: number): void {
    this.bits[(key >>> this.shift) >>> 5] |= 1 << (key >>> this.shift);
  }

  mayHave(key: number): boolean {
    return ((this.bits[(key >>> this.shift) >>> 5] >>> (key >>> this.shift)) & 1) !== 0;
  }

  mayHaveAny(firstKey: number, lastKey: number): boolean {
    const { bits, shift } = this;
    for (let word = firstKey >>> (shift + 5); word <= lastKey >>> (shift + 5); word++)
      if (bits[word] !== 0) return true;
    return false;
  }
}

/** The share of the memory that the filter takes. */
const FILTER_SHARE = 0.2;
const MAX_ARENA_BYTES = 2 ** 32;

/**
 * Serves an index too large for memory. A look-up in LevelDB for each key would be far too slow,
 * so one pass through the shards, in order, keeps the postings of all the keys that a batch wants.
 */
export class PagedPostings {
  readonly wanted: KeyFilter;
  private arena: ArrayBuffer;
  private readonly section: ArrayBuffer;
  /** The wanted postings of one slice, plain. */
  private kept = new Uint32Array(1 << 12);

  constructor(
    private readonly reader: IndexReader<unknown>,
    memory: number,
  ) {
    const largest = Math.max(
      ...Array.from({ length: SLICES }, (_, slice) =>
        reader.sectionBytes(sectionOf(reader.manifest, slice)),
      ),
    );
    this.section = new ArrayBuffer(largest);
    this.wanted = new KeyFilter(FILTER_SHARE * memory);
    this.arena = new ArrayBuffer(
      Math.min(
        MAX_ARENA_BYTES,
        Math.max(1 << 18, Math.floor((1 - FILTER_SHARE) * memory - largest)),
      ),
    );
  }

  /** Enlarges the buffer, for when even the smallest batch needs more postings than fit. */
  grow(): void {
    if (this.arena.byteLength >= MAX_ARENA_BYTES)
      throw new BandseqError(
        'FAILED',
        `one batch of reads needs over 4 GB of postings; index with fewer ${option('bands')}`,
      );
    this.arena = new ArrayBuffer(Math.min(MAX_ARENA_BYTES, Math.ceil(1.5 * this.arena.byteLength)));
  }

  /** The wanted postings, which hold until the next call; nothing if they do not fit. */
  async fetch(): Promise<Slice[] | undefined> {
    const { arena } = this;
    const slices: Slice[] = [];
    let used = 0;
    const allocate = (bytes: number): Slice => new DataView(arena, (used += bytes) - bytes, bytes);
    for (let number = 0; number < SLICES; number++) {
      const words = await this.readWanted(number);
      const end = used + packedBytes(words.length / 2, VALUE_BITS);
      // Keys are hashes, so the first slices tell how much all of them will take.
      if (end > arena.byteLength || (number === SLICES / 16 && 15 * end > arena.byteLength))
        return undefined;
      slices.push(packSlice(words, allocate));
    }
    return slices;
  }

  private async readWanted(number: number): Promise<Uint32Array> {
    const { reader, section } = this;
    const name = sectionOf(reader.manifest, number);
    const stored = await reader.read(name, new DataView(section, 0, reader.sectionBytes(name)));
    if (!hasPlainPostings(reader.manifest)) return this.unpackWanted(number, stored);
    const words = new Uint32Array(section, 0, stored.byteLength / 4);
    return words.subarray(0, this.keepWanted(number, words, 0, words.length));
  }

  private unpackWanted(number: number, slice: Slice): Uint32Array {
    const bits = remainderBits(slice);
    let end = 0;
    for (let bucket = 0; bucket < 1 << (STORED_KEY_BITS - bits); bucket++) {
      const firstKey = (number << STORED_KEY_BITS) | (bucket << bits);
      if (!this.wanted.mayHaveAny(firstKey, firstKey | ((1 << bits) - 1))) continue;
      const room = end + 2 * (bucketStart(slice, bucket + 1) - bucketStart(slice, bucket));
      if (room > this.kept.length) {
        const larger = new Uint32Array(2 * room);
        larger.set(this.kept);
        this.kept = larger;
      }
      end = this.keepWanted(number, this.kept, end, unpackBucket(slice, bucket, this.kept, end));
    }
    return this.kept.subarray(0, end);
  }

  /** Moves the wanted postings of words [from, to) to the front, and returns where they end. */
  private keepWanted(number: number, words: Uint32Array, from: number, to: number): number {
    const { wanted } = this;
    let kept = from;
    for (let at = from; at < to; at += 2) {
      const high = words[at + 1];
      words[kept] = words[at];
      words[kept + 1] = high;
      kept += 2 * +wanted.mayHave((number << STORED_KEY_BITS) | (high >>> 8));
    }
    return kept;
  }
}
