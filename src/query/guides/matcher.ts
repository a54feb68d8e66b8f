import { BATCH_READS, type ReadBatch } from '../../formats/reads/read-batch.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import type { CoveringExports } from '../../kernel/bindings.js';
import { Kernel } from '../../kernel/kernel.js';
import { type Flanks, sideWords } from './flanks.js';
import { MinHashSearch, type StrandLayout } from './minhash-search.js';
import { AMBIGUOUS, MAX_DISTANCE, NO_SCORE, UNMATCHED } from './outcome.js';
import { type GuideTables, Image, MARGIN } from './tables.js';

/** Where in a file's reads the guides are. Offsets rise, and count from 0 at the read's start. */
export interface Layout {
  /** 0 for single reads and first mates. */
  mate: number;
  /** Where a guide may start, and where its reverse complement may. Either may be empty. */
  forward: number[];
  reverse: number[];
  flanks?: Flanks;
}

/** `count` reads of a batch, each `step` on from the last. */
export interface ReadSelection {
  file: ReadBatch;
  first: number;
  step: number;
  count: number;
  /** The numbers of the only ones among them to take, rising. */
  only?: Int32Array;
}

/** For each read that was taken, in order. */
export interface Matches {
  outcomes: Int32Array;
  /** Those of the best guide, or guides. An unmatched read has `NO_SCORE` or `STRANGER_SCORE`. */
  scores: Uint8Array;
  distances: Uint8Array;
  /** For ambiguous reads, the outcome that each of the tied guides would have had. */
  ties: Map<number, Set<number>>;
}

/** A guide that a survey found in the stretch [start, end) of a read's `bases`. */
export interface Sighting {
  read: number;
  bases: Uint8Array;
  strand: number;
  start: number;
  end: number;
  /** Set where the G before the guide is taken not to be part of the flank. */
  skipsG: boolean;
}

/** The kernel searches this far to either side of where guides lie. */
const SEARCH_MARGIN = MAX_DISTANCE + 2;
const PLAN_BYTES = 1 << 16;
/** The sizes of a `Nearest` and of a tie in nearest.as.ts. */
const NEAREST_BYTES = 16;
const TIE_BYTES = 12;
const TIES_BYTES = 16 * BATCH_READS * TIE_BYTES;
/** Room for the sightings of one band in one read. */
const SIGHTINGS_BYTES = 8 * 64;
const POSITIONS = MAX_READ_LENGTH + 2 * MARGIN;

function positionsNear(offsets: number[], radius: number): number[] {
  return [
    ...new Set(
      offsets.flatMap((offset) =>
        Array.from({ length: 2 * radius + 1 }, (_, i) => offset - radius + i),
      ),
    ),
  ];
}

/** Finds each read's nearest guide. */
export class Matcher {
  /** The part of a read that the layout puts guides in. */
  from = 0;
  to = 0;
  private readonly kernel: CoveringExports;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  /** Addresses in the kernel's memory. */
  private readonly at: Record<
    | 'plans'
    | 'offsets'
    | 'only'
    | 'bases'
    | 'sightings'
    | 'reads'
    | 'outcomes'
    | 'scores'
    | 'distances'
    | 'ties',
    number
  >;
  private readonly results: number;
  private currentLayout = '';
  /** The batch in the kernel's memory. It is searched several times, and copied once. */
  private loaded?: ReadBatch;
  private plans = { from: 0, to: 0 };
  private strands: StrandLayout[] = [];
  private readonly minHash?: MinHashSearch;

  constructor(
    private readonly tables: GuideTables,
    readonly maxDistance: number,
  ) {
    const kernel = new Kernel<CoveringExports>(new URL('covering.wasm', import.meta.url));
    // The image must be the first allocation, since the addresses inside it assume that.
    kernel.exports.useGuides(kernel.put(tables.image));
    this.at = {
      plans: kernel.allocate(PLAN_BYTES),
      offsets: kernel.allocate(4 * (BATCH_READS + 1)),
      only: kernel.allocate(4 * BATCH_READS),
      bases: kernel.allocate((BATCH_READS + 2) * MAX_READ_LENGTH),
      sightings: kernel.allocate(SIGHTINGS_BYTES),
      reads: kernel.allocate(NEAREST_BYTES * BATCH_READS),
      outcomes: kernel.allocate(4 * BATCH_READS),
      scores: kernel.allocate(BATCH_READS),
      distances: kernel.allocate(BATCH_READS),
      ties: kernel.allocate(TIES_BYTES),
    };
    const { reads, outcomes, scores, distances, ties } = this.at;
    this.results = kernel.put(Int32Array.of(reads, outcomes, scores, distances, ties, TIES_BYTES));
    ({ exports: this.kernel, bytes: this.bytes, words: this.words } = kernel);
    if (tables.minHash)
      this.minHash = new MinHashSearch(
        this.kernel,
        tables.minHash.slices,
        tables.minHash.parameters,
      );
  }

  /** Writes the kernel's plans for a layout. */
  use({ forward, reverse, flanks }: Layout): void {
    const layout = JSON.stringify([forward, reverse, flanks]);
    if (layout === this.currentLayout) return;
    this.currentLayout = layout;
    const { pairs, lengths } = this.tables;
    const image = new Image(this.at.plans);
    const plans: number[] = [];
    this.strands = [];
    for (const [strand, offsets] of [forward, reverse].entries()) {
      if (offsets.length === 0) continue;
      const flags = new Uint8Array(POSITIONS);
      for (const offset of offsets) flags[offset + MARGIN] = 1;
      const starts = image.add(new Int32Array(flags.buffer));
      const lists = [0, 1, 2, 3]
        .map((radius) => positionsNear(offsets, radius))
        .map((list) => image.add([list.length, ...list]));
      for (const { half, left, right } of pairs.filter((pair) => pair.strand === strand))
        plans.push(half, left, right, starts, ...lists);
      this.strands.push({ strand, offsets, starts });
    }
    this.plans = { from: image.add(plans), to: image.end };
    if (flanks) this.addFlanks(image, flanks, [forward, reverse]);
    else this.kernel.useFlanks(0, 0);
    image.copyTo(this.words.subarray(image.start / 4));
    this.from = Math.min(...forward, ...reverse);
    this.to = Math.max(...forward, ...reverse) + lengths.findLastIndex((guides) => guides > 0);
  }

  /** The outcome of each read. */
  match(reads: ReadSelection): Int32Array {
    return this.search(reads, this.maxDistance).outcomes;
  }

  search(reads: ReadSelection, maxDistance: number): Matches {
    const { kernel, at, plans, words, bytes } = this;
    const { first, step, only } = reads;
    const count = only?.length ?? reads.count;
    this.load(reads.file);
    if (this.minHash) return this.searchByMinHash(this.minHash, reads, maxDistance);
    if (only) words.set(only, at.only / 4);
    const tiesEnd = kernel.matchReads(
      at.bases,
      at.offsets + 4 * first,
      step,
      only ? at.only : 0,
      count,
      kernel.useStretch(this.from - SEARCH_MARGIN, this.to + SEARCH_MARGIN),
      plans.from,
      plans.to,
      maxDistance,
      this.results,
    );
    const outcomes = words.slice(at.outcomes / 4, at.outcomes / 4 + count);
    const scores = bytes.slice(at.scores, at.scores + count);
    const ties = new Map<number, Set<number>>();
    for (let tie = at.ties / 4; tie < tiesEnd / 4; tie += TIE_BYTES / 4) {
      const read = (words[tie] - at.reads) / NEAREST_BYTES;
      if (outcomes[read] === AMBIGUOUS && scores[read] === words[tie + 2])
        ties.set(read, (ties.get(read) ?? new Set<number>()).add(words[tie + 1]));
    }
    return { outcomes, scores, distances: bytes.slice(at.distances, at.distances + count), ties };
  }

  /** Every guide that the reads hold anywhere with at most `mismatches`, 0 or 1, read by read. */
  survey(reads: ReadSelection, mismatches: number): Sighting[] {
    const { kernel, words } = this;
    const { file, first, step, only } = reads;
    const out = this.at.sightings;
    const sightings: Sighting[] = [];
    this.load(file);
    for (let i = 0; i < (only?.length ?? reads.count); i++) {
      const read = only ? only[i] : i;
      const from = file.offsets[first + step * read];
      const length = file.offsets[first + step * read + 1] - from;
      kernel.useStretch(0, length + MARGIN);
      this.loadRead(reads, read);
      for (const { half, strand, left, right } of this.tables.pairs) {
        for (let part = 0; part <= mismatches; part++) {
          const band = part === 0 ? left : right;
          const last = kernel.sightGuides(
            band,
            half,
            part * half,
            length,
            mismatches,
            out,
            out + SIGHTINGS_BYTES,
          );
          for (let at = out / 4; at < last / 4; at += 2) {
            const bases = file.bases.subarray(from, from + length);
            sightings.push({
              read,
              bases,
              strand,
              start: words[at],
              end: words[at + 1],
              skipsG: false,
            });
          }
        }
      }
    }
    return sightings;
  }

  private addFlanks(image: Image, flanks: Flanks, strands: number[][]): void {
    const { lengths } = this.tables;
    const shortest = lengths.findIndex((guides) => guides > 0);
    const longest = lengths.findLastIndex((guides) => guides > 0);
    const shifts = new Uint8Array(2 * POSITIONS).fill(NO_SCORE);
    const sides = strands.flatMap((offsets, strand) => {
      const [from, to] =
        offsets.length > 0
          ? [offsets[0] - MAX_DISTANCE, offsets[offsets.length - 1] + MAX_DISTANCE]
          : [0, -1];
      for (let at = Math.max(0, from); at <= to; at++)
        shifts[strand * POSITIONS + at] = Math.min(
          NO_SCORE,
          ...offsets.map((offset) => Math.abs(offset - at)),
        );
      return [
        ...sideWords(flanks, strand, 0, [Math.max(0, from), to]),
        ...sideWords(flanks, strand, 1, [from + shortest, to + longest]),
      ];
    });
    this.kernel.useFlanks(image.add(sides), image.add(new Int32Array(shifts.buffer)));
  }

  private searchByMinHash(
    minHash: MinHashSearch,
    reads: ReadSelection,
    maxDistance: number,
  ): Matches {
    this.kernel.useStretch(0, this.to + SEARCH_MARGIN);
    const outcomes = Int32Array.from({ length: reads.only?.length ?? reads.count }, (_, i) => {
      this.loadRead(reads, reads.only?.[i] ?? i);
      return minHash.match(this.strands, maxDistance);
    });
    const distances = Uint8Array.from(outcomes, (outcome) => (outcome < 0 ? 0 : outcome & 3));
    const scores = distances.map((distance, i) =>
      outcomes[i] === UNMATCHED ? NO_SCORE : distance,
    );
    return { outcomes, scores, distances, ties: new Map() };
  }

  private load(batch: ReadBatch): void {
    if (batch === this.loaded) return;
    this.loaded = batch;
    this.bytes.set(batch.bases, this.at.bases);
    this.words.set(batch.offsets, this.at.offsets / 4);
  }

  /** Puts a read in the first slot. */
  private loadRead({ file, first, step }: ReadSelection, read: number): void {
    const from = file.offsets[first + step * read];
    const length = file.offsets[first + step * read + 1] - from;
    this.kernel.loadRead(0, this.at.bases + from, length);
  }
}
