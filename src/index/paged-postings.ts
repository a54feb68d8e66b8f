import { BandseqError, option } from '../error.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import { VALUE_BITS } from './bands.js';
import { packedBytes, packSlice, type Slice } from './packed-slice.js';
import { SLICES } from './postings.js';
import { KeyFilter, WantedPostings } from './wanted-postings.js';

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
  private readonly postings: WantedPostings;

  constructor(reader: IndexReader<unknown>, memory: number) {
    this.wanted = KeyFilter.within(FILTER_SHARE * memory);
    this.postings = new WantedPostings(reader, this.wanted);
    const largest = this.postings.section.byteLength;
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
      const words = await this.postings.read(number);
      const end = used + packedBytes(words.length / 2, VALUE_BITS);
      // Keys are hashes, so the first slices tell how much all of them will take.
      if (end > arena.byteLength || (number === SLICES / 16 && 15 * end > arena.byteLength))
        return undefined;
      slices.push(packSlice(words, allocate));
    }
    return slices;
  }
}
