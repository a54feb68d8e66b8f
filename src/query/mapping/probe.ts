import type { ReadBatch } from '../../formats/reads/read-batch.js';
import { type BandParameters, Seeds, type Sketcher } from '../../index/bands.js';
import { createSketcher } from '../../index/genome-index.js';
import type { PostingTable } from '../../index/postings.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import type { Read } from './read.js';
import { EDIT_COST, type Verifier } from './verify.js';

/** The most reads that `prepare` takes at once: their postings must stay in the cache. */
export const GROUP_READS = 64;
/** Most reads need no more seeds than this. */
const LIKELY_SEEDS = 3;
/** Keys with more postings wait, since a rarer window of the read may settle it first. */
const FEW_POSTINGS = 8;
/** Of a key with more postings than this, only so many are tried, and only as a last resort. */
const MOST_POSTINGS = 500;
/** Dense probing of a read that already has a match skips keys commoner than this. */
const MOST_DENSE_POSTINGS = 50;

/**
 * Finds a read's candidates. A place with `e` edits leaves one of any `e + 1` disjoint windows
 * intact, and every window is indexed. So once `e + 2` windows are searched, every place that is
 * as good as a match of `e` edits, or one edit worse, is known.
 */
export class Prober {
  private readonly sketcher: Sketcher;
  private readonly window: number;
  private readonly windowSeeds = new Seeds();
  private readonly denseSeeds = new Seeds();
  /** Whichever of the two is being probed. */
  private seeds = this.windowSeeds;
  private readonly windowOffsets = new Int32Array((GROUP_READS * MAX_READ_LENGTH) / 4);
  private readonly likelyKeys = new Int32Array(GROUP_READS * LIKELY_SEEDS);
  constructor(
    parameters: BandParameters,
    public postings: PostingTable,
    private readonly verifier: Verifier,
  ) {
    this.sketcher = createSketcher(parameters);
    this.window = parameters.window;
  }

  /** True if no place that was not found can score as well as the best that was. */
  isSettled(read: Read): boolean {
    return read.length - read.bestScore < EDIT_COST * read.windowsSearched;
  }

  /**
   * Sketches the disjoint windows of reads [from, to) of a batch, ahead of their mapping. Returns
   * the first seed of the first read; the others' follow in order.
   */
  prepare({ bases, offsets }: ReadBatch, from: number, to: number): number {
    const { window, windowSeeds, sketcher, likelyKeys } = this;
    const first = windowSeeds.count;
    let windows = 0;
    for (let read = from; read < to; read++) {
      for (let at = offsets[read]; at + window <= offsets[read + 1]; at += window)
        this.windowOffsets[windows++] = at;
    }
    sketcher.sketchWindows(bases, this.windowOffsets, windows, windowSeeds);
    let likely = 0;
    for (let read = from, seed = first; read < to; read++) {
      const seeds = this.seedsOf(offsets[read + 1] - offsets[read]);
      for (let i = 0; i < Math.min(seeds, LIKELY_SEEDS); i++)
        likelyKeys[likely++] = windowSeeds.keys[seed + i];
      seed += seeds;
    }
    this.postings.prefetch(likelyKeys, likely);
    return first;
  }

  /** Forgets the reads that were prepared. */
  clear(): void {
    this.windowSeeds.count = 0;
  }

  /** How many seeds `prepare` makes for a read of this length. */
  seedsOf(length: number): number {
    return ((length / this.window) | 0) * this.sketcher.seedsAWindow;
  }

  /**
   * Probes a prepared read's next windows, the first band of each, until every place is known that
   * is within `margin` edits of the best. Common windows wait.
   */
  probeSparsely(read: Read, margin: number): void {
    const step = this.sketcher.seedsAWindow;
    this.seeds = this.windowSeeds;
    while (
      read.nextSeed < read.endSeed &&
      read.length - read.bestScore >= EDIT_COST * (read.windowsSearched - margin)
    ) {
      const first = read.nextSeed;
      read.nextSeed += step;
      let postings = 0;
      for (let seed = first; seed < first + step; seed++)
        postings += this.propose(read, seed, FEW_POSTINGS);
      if (postings > FEW_POSTINGS) read.waiting[read.waitingCount++] = postings * 2 ** 20 + first;
      else read.windowsSearched++;
      if (read.verified < read.count) this.verifier.verify(read);
    }
  }

  /** Probes every band of every window. */
  probeDensely(read: Read): void {
    const seeds = (this.seeds = this.denseSeeds);
    seeds.count = 0;
    this.sketcher.sketchRead(read.bases(0), read.length, seeds);
    for (let seed = 0; seed < seeds.count; seed++) seeds.anchors[seed] += 2 * read.from;
    this.postings.prefetch(seeds.keys, seeds.count);
    let rarest = -1;
    let fewest = Infinity;
    for (let seed = 0; seed < seeds.count; seed++) {
      const postings = this.propose(read, seed, MOST_DENSE_POSTINGS);
      if (postings <= MOST_DENSE_POSTINGS || postings >= fewest) continue;
      rarest = seed;
      fewest = postings;
    }
    this.verifier.verify(read);
    if (rarest < 0) return;
    read.repetitive = true;
    if (read.bestScore < this.verifier.leastScore(read.length)) this.proposeMany(read, rarest);
    this.verifier.verify(read);
  }

  /** True if, besides, every place that is one edit worse than the best is known. */
  isDone(read: Read): boolean {
    return read.length - read.bestScore < EDIT_COST * (read.windowsSearched - 1);
  }

  /** Probes the windows that wait, rarest first, until the read needs no more. */
  probeWaiting(read: Read): void {
    const { waiting, waitingCount } = read;
    if (waitingCount === 0 || this.isDone(read)) return;
    waiting.subarray(0, waitingCount).sort();
    this.seeds = this.windowSeeds;
    for (let i = 0; i < waitingCount && !this.isDone(read); i++) {
      const common = waiting[i] >= (MOST_POSTINGS + 1) * 2 ** 20;
      if (common) read.repetitive = true;
      if (common && read.bestScore >= this.verifier.leastScore(read.length)) return;
      const first = waiting[i] & 0xfffff;
      for (let seed = first; seed < first + this.sketcher.seedsAWindow; seed++)
        this.proposeMany(read, seed);
      if (!common) read.windowsSearched++;
      this.verifier.verify(read);
    }
  }

  /** Proposes a seed's postings if there are at most `most`, and returns their number. */
  private propose(read: Read, seed: number, most: number): number {
    const count = this.postings.find(this.seeds.keys[seed]);
    if (count <= most)
      for (let i = 0; i < count; i++) this.proposePosting(read, seed, this.postings.first + i);
    return count;
  }

  /** Proposes a seed's postings, or an even sample of them. */
  private proposeMany(read: Read, seed: number): void {
    const count = this.postings.find(this.seeds.keys[seed]);
    const taken = Math.min(count, MOST_POSTINGS);
    for (let i = 0; i < taken; i++)
      this.proposePosting(read, seed, this.postings.first + Math.floor((i * count) / taken));
  }

  private proposePosting(read: Read, seed: number, posting: number): void {
    const value = this.postings.value(this.seeds.keys[seed], posting);
    const anchor = this.seeds.anchors[seed];
    const strand = (value ^ anchor) & 1;
    const offset = (anchor >> 1) - read.from;
    const position = (value - (value & 1)) / 2;
    read.propose(
      position - (strand === 0 ? offset : read.length - offset - this.sketcher.anchorLength),
      strand,
    );
  }
}
