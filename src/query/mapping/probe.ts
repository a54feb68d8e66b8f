import { type BandParameters, Seeds, type Sketcher } from '../../index/bands.js';
import { createSketcher } from '../../index/genome-index.js';
import type { PostingTable } from '../../index/postings.js';
import type { Read } from './read.js';
import { EDIT_COST, type Verifier } from './verify.js';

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
  private readonly seeds = new Seeds();
  /** The windows that wait, each as postings * 2^20 + first seed * 4 + seeds. */
  private readonly waiting = new Float64Array(256);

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

  /** Probes disjoint windows, the first band of each, until the read needs no more. */
  probeSparsely(read: Read): void {
    const { seeds, window, waiting } = this;
    const windows = Math.floor(read.length / window);
    let waitingCount = 0;
    seeds.count = 0;
    for (let i = 0; i < windows && !this.isDone(read); i++) {
      const first = seeds.count;
      this.sketcher.sketchWindow(read.batch, read.from + i * window, seeds);
      let postings = 0;
      for (let seed = first; seed < seeds.count; seed++)
        postings += this.propose(read, seed, FEW_POSTINGS);
      if (postings > FEW_POSTINGS)
        waiting[waitingCount++] = postings * 2 ** 20 + first * 4 + seeds.count - first;
      else read.windowsSearched++;
      this.verifier.verify(read);
    }
    if (waitingCount > 0) this.probeWaiting(read, waitingCount);
  }

  /** Probes every band of every window. */
  probeDensely(read: Read): void {
    const { seeds } = this;
    seeds.count = 0;
    this.sketcher.sketchRead(read.bases(0), read.length, seeds);
    for (let seed = 0; seed < seeds.count; seed++) seeds.anchors[seed] += 2 * read.from;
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

  private isDone(read: Read): boolean {
    return read.length - read.bestScore < EDIT_COST * (read.windowsSearched - 1);
  }

  private probeWaiting(read: Read, count: number): void {
    const waiting = this.waiting.subarray(0, count).sort();
    for (let i = 0; i < count && !this.isDone(read); i++) {
      const common = waiting[i] >= (MOST_POSTINGS + 1) * 2 ** 20;
      if (common) read.repetitive = true;
      if (common && read.bestScore >= this.verifier.leastScore(read.length)) return;
      const first = (waiting[i] & 0xfffff) >> 2;
      for (let seed = first; seed < first + (waiting[i] & 3); seed++) this.proposeMany(read, seed);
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
