import { BATCH_READS, type ReadBatch } from '../../formats/reads/read-batch.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import { Kernel } from '../../wasm.js';
import { MinHashSearch } from './minhash-search.js';
import { type GuideTables, Image } from './tables.js';

export const MAX_DISTANCE = 3;

// A read's outcome is guide << 2 | distance, or one of these.
export const UNMATCHED = -1;
export const AMBIGUOUS = -2;

/** Where in a file's reads the guides are. Offsets rise, and count from 0 at the read's start. */
export interface Layout {
  /** 0 for single reads and first mates. */
  mate: number;
  /** Where a guide may start, and where its reverse complement may. Either may be empty. */
  forward: number[];
  reverse: number[];
}

/** `count` reads of a batch, each `step` on from the last. */
export interface ReadSelection {
  file: ReadBatch;
  first: number;
  step: number;
  count: number;
}

/** The functions of nearest.as.ts and covering.as.ts. */
export interface GuideKernel {
  useGuides(address: number): void;
  loadRead(bases: number, length: number, needed: number): void;
  lowAt(position: number): number;
  highAt(position: number): number;
  mismatches(value: number, offset: number): number;
  offer(value: number, edits: number): void;
  tryAlignment(value: number, centre: number, starts: number, mostEdits: number): void;
  outcome(): number;
  matchReads(...addressesAndSizes: number[]): void;
  fewestMismatches(band: number, half: number, shift: number, offset: number): number;
}

/** As in the kernel. */
const MARGIN = 32;
const PLAN_BYTES = 1 << 16;

function within(offsets: number[], radius: number): number[] {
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
  private readonly kernel: GuideKernel;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  /** Addresses in the kernel's memory. */
  private readonly at: { plans: number; offsets: number; outcomes: number; bases: number };
  private inUse = '';
  private plans = { from: 0, to: 0 };
  private strands: { strand: number; offsets: number[]; starts: number }[] = [];
  private readonly minHash?: MinHashSearch;

  constructor(
    private readonly tables: GuideTables,
    private readonly maxDistance: number,
  ) {
    const kernel = new Kernel<GuideKernel>(new URL('covering.wasm', import.meta.url));
    // The image comes first, since the addresses in it count on that.
    kernel.exports.useGuides(kernel.put(tables.image));
    this.at = {
      plans: kernel.allocate(PLAN_BYTES),
      offsets: kernel.allocate(4 * (BATCH_READS + 1)),
      outcomes: kernel.allocate(4 * BATCH_READS),
      bases: kernel.allocate((BATCH_READS + 2) * MAX_READ_LENGTH),
    };
    ({ exports: this.kernel, bytes: this.bytes, words: this.words } = kernel);
    if (tables.minHash)
      this.minHash = new MinHashSearch(
        this.kernel,
        tables.minHash.slices,
        tables.minHash.parameters,
      );
  }

  /** Writes the kernel's plans for a layout. */
  use({ forward, reverse }: Layout): void {
    const layout = `${forward} ${reverse}`;
    if (layout === this.inUse) return;
    this.inUse = layout;
    const { pairs, lengths } = this.tables;
    const image = new Image(this.at.plans);
    const plans: number[] = [];
    this.strands = [];
    for (const [strand, offsets] of [forward, reverse].entries()) {
      if (offsets.length === 0) continue;
      const flags = new Uint8Array(MAX_READ_LENGTH + 2 * MARGIN);
      for (const offset of offsets) flags[offset + MARGIN] = 1;
      const starts = image.add(new Int32Array(flags.buffer));
      const lists = [0, 1, 2, 3]
        .map((radius) => within(offsets, radius))
        .map((list) => image.add([list.length, ...list]));
      for (const { half, left, right } of pairs.filter((pair) => pair.strand === strand))
        plans.push(half, left, right, starts, ...lists);
      this.strands.push({ strand, offsets, starts });
    }
    this.plans = { from: image.add(plans), to: image.end };
    image.copyTo(this.words.subarray(image.start / 4));
    this.from = Math.min(...forward, ...reverse);
    this.to = Math.max(...forward, ...reverse) + lengths.findLastIndex((guides) => guides > 0);
  }

  /** The outcome of each read. */
  match(reads: ReadSelection): Int32Array {
    const { kernel, at, plans, minHash, maxDistance } = this;
    const { first, step, count } = reads;
    const needed = this.to + 2 * MAX_DISTANCE + 1;
    this.load(reads.file);
    if (!minHash) {
      kernel.matchReads(
        at.bases,
        at.offsets + 4 * first,
        step,
        count,
        needed,
        plans.from,
        plans.to,
        maxDistance,
        at.outcomes,
      );
      return this.words.slice(at.outcomes / 4, at.outcomes / 4 + count);
    }
    return Int32Array.from({ length: count }, (_, i) => {
      this.loadRead(reads, i, needed);
      for (const { strand, offsets } of this.strands) minHash.findExact(strand, offsets);
      if (kernel.outcome() !== UNMATCHED || maxDistance === 0) return kernel.outcome();
      for (const { strand, offsets, starts } of this.strands)
        minHash.findInexact(strand, offsets, starts, maxDistance);
      return kernel.outcome();
    });
  }

  /** Calls `found` wherever a read has a guide with at most one mismatch, until `wanted` says to stop. */
  survey(
    reads: ReadSelection,
    wanted: () => boolean,
    found: (strand: number, offset: number, mismatches: number) => void,
  ): number {
    const { kernel } = this;
    this.load(reads.file);
    let read = 0;
    for (; read < reads.count && wanted(); read++) {
      const length = this.loadRead(reads, read, MAX_READ_LENGTH + MARGIN);
      for (const { half, strand, left, right } of this.tables.pairs) {
        for (let offset = 0; offset + 2 * half <= length; offset++) {
          const fewest = Math.min(
            kernel.fewestMismatches(left, half, 0, offset),
            kernel.fewestMismatches(right, half, half, offset),
          );
          if (fewest <= 1) found(strand, offset, fewest);
        }
      }
    }
    return read;
  }

  private load({ bases, offsets }: ReadBatch): void {
    this.bytes.set(bases, this.at.bases);
    this.words.set(offsets, this.at.offsets / 4);
  }

  /** Returns the read's length. */
  private loadRead({ file, first, step }: ReadSelection, read: number, needed: number): number {
    const from = file.offsets[first + step * read];
    const length = file.offsets[first + step * read + 1] - from;
    this.kernel.loadRead(this.at.bases + from, length, needed);
    return length;
  }
}
