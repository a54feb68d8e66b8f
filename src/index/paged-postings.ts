import { BandseqError, option } from '../error.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import { directoryLength, makeSlice, POSTING_BYTES, type Slice, SLICES } from './postings.js';
import { sectionOf } from './stored-postings.js';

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
}

/** The share of the memory that the filter takes. */
const FILTER_SHARE = 0.2;

/**
 * Serves an index too large for memory. A look-up in LevelDB for each key would be far too slow,
 * so one pass through the shards, in order, keeps the postings of all the keys that a batch wants.
 */
export class PagedPostings {
  readonly wanted: KeyFilter;
  private arena: Uint32Array;
  private readonly page: Uint32Array;

  constructor(
    private readonly reader: IndexReader<unknown>,
    memory: number,
  ) {
    const largest = Math.max(
      ...Array.from({ length: SLICES }, (_, slice) => reader.sectionBytes(sectionOf(slice))),
    );
    this.page = new Uint32Array(largest / 4);
    this.wanted = new KeyFilter(FILTER_SHARE * memory);
    this.arena = new Uint32Array(
      Math.min(2 ** 30, Math.max(1 << 16, Math.floor(((1 - FILTER_SHARE) * memory - largest) / 4))),
    );
  }

  /** Enlarges the buffer, for when even the smallest batch needs more postings than fit. */
  grow(): void {
    if (this.arena.length >= 2 ** 30)
      throw new BandseqError(
        'FAILED',
        `one batch of reads needs over 4 GB of postings; index with fewer ${option('bands')}`,
      );
    this.arena = new Uint32Array(Math.ceil(1.5 * this.arena.length));
  }

  /** The wanted postings, which hold until the next call; nothing if they do not fit. */
  async fetch(): Promise<Slice[] | undefined> {
    const { reader, arena } = this;
    const slices: Slice[] = [];
    for (let slice = 0, used = 0; slice < SLICES; slice++) {
      const words = await reader.read(
        sectionOf(slice),
        this.page.subarray(0, reader.sectionBytes(sectionOf(slice)) / 4),
      );
      const kept = this.keepWanted(slice, words);
      const directory = used + kept;
      const end = directory + directoryLength((4 * kept) / POSTING_BYTES);
      // Keys are hashes, so the first slices tell how much all of them will take.
      if (end > arena.length || (slice === SLICES / 16 && 15 * end > arena.length))
        return undefined;
      arena.set(words.subarray(0, kept), used);
      slices.push(
        makeSlice(arena.subarray(used, directory), arena.subarray(directory, end).fill(0)),
      );
      used = end;
    }
    return slices;
  }

  /** Moves the wanted postings to the front, and returns their length in words. */
  private keepWanted(slice: number, words: Uint32Array): number {
    const { wanted } = this;
    let kept = 0;
    for (let at = 0; at < words.length; at += 2) {
      const high = words[at + 1];
      words[kept] = words[at];
      words[kept + 1] = high;
      kept += 2 * +wanted.mayHave((slice << 24) | (high >>> 8));
    }
    return kept;
  }
}
