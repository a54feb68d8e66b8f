import { BATCH_READS, type ReadBatch } from '../../formats/reads/read-batch.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import type { CoveringExports } from '../../kernel/bindings.js';
import { Kernel } from '../../kernel/kernel.js';
import { MinHashSearch, type StrandLayout } from './minhash-search.js';
import { MAX_DISTANCE } from './outcome.js';
import { type GuideTables, Image, MARGIN } from './tables.js';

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

/** The kernel searches this far to either side of where guides lie. */
const SEARCH_MARGIN = MAX_DISTANCE + 2;
const PLAN_BYTES = 1 << 16;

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
  private readonly at: { plans: number; offsets: number; outcomes: number; bases: number };
  private currentLayout = '';
  private plans = { from: 0, to: 0 };
  private strands: StrandLayout[] = [];
  private readonly minHash?: MinHashSearch;

  constructor(
    private readonly tables: GuideTables,
    private readonly maxDistance: number,
  ) {
    const kernel = new Kernel<CoveringExports>(new URL('covering.wasm', import.meta.url));
    // The image must be the first allocation, since the addresses inside it assume that.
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
    if (layout === this.currentLayout) return;
    this.currentLayout = layout;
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
        .map((radius) => positionsNear(offsets, radius))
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
    this.load(reads.file);
    if (minHash) {
      kernel.useStretch(0, this.to + SEARCH_MARGIN);
      return Int32Array.from({ length: count }, (_, read) => {
        this.loadRead(reads, read);
        return minHash.match(this.strands, maxDistance);
      });
    }
    const slots = kernel.useStretch(this.from - SEARCH_MARGIN, this.to + SEARCH_MARGIN);
    const offsets = at.offsets + 4 * first;
    kernel.matchReads(
      at.bases,
      offsets,
      step,
      count,
      slots,
      plans.from,
      plans.to,
      maxDistance,
      at.outcomes,
    );
    return this.words.slice(at.outcomes / 4, at.outcomes / 4 + count);
  }

  /**
   * Calls `found` wherever a read has a guide with at most one mismatch, for as long as `wanted`
   * returns true. Returns the number of reads that were searched.
   */
  survey(
    reads: ReadSelection,
    wanted: () => boolean,
    found: (strand: number, offset: number, mismatches: number) => void,
  ): number {
    const { kernel } = this;
    this.load(reads.file);
    kernel.useStretch(0, MAX_READ_LENGTH + MARGIN);
    let read = 0;
    for (; read < reads.count && wanted(); read++) {
      const length = this.loadRead(reads, read);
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

  /** Puts a read in the first slot, and returns its length. */
  private loadRead({ file, first, step }: ReadSelection, read: number): number {
    const from = file.offsets[first + step * read];
    const length = file.offsets[first + step * read + 1] - from;
    this.kernel.loadRead(0, this.at.bases + from, length);
    return length;
  }
}
