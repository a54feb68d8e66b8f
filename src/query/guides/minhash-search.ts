import { AbsoluteSketcher } from '../../index/absolute-sketcher.js';
import type { BandParameters } from '../../index/bands.js';
import type { Slice } from '../../index/packed-slice.js';
import { PostingTable } from '../../index/posting-table.js';
import { DEFAULT_QUALITY } from '../../seq/bases.js';
import type { CoveringExports } from '../../kernel/bindings.js';
import { AMBIGUOUS, UNMATCHED } from './outcome.js';

/** Where the guides of one strand may start: as a list, and as the address of the kernel's flags. */
export interface StrandLayout {
  strand: number;
  offsets: number[];
  starts: number;
}

/** Finds the guide of the kernel's first read by MinHash bands alone, which can miss inexact guides. */
export class MinHashSearch {
  private readonly postings: PostingTable;
  private readonly sketcher: AbsoluteSketcher;
  private readonly window: Uint8Array;
  /** The read's outcome so far, and its distance. */
  private outcome = UNMATCHED;
  private distance = 0;

  constructor(
    private readonly kernel: CoveringExports,
    slices: Slice[],
    private readonly parameters: BandParameters,
  ) {
    this.postings = new PostingTable(slices);
    this.sketcher = new AbsoluteSketcher(parameters);
    this.window = new Uint8Array(parameters.window);
  }

  match(strands: StrandLayout[], maxDistance: number): number {
    const { kernel } = this;
    this.outcome = UNMATCHED;
    this.distance = 0;
    for (const { strand, offsets } of strands)
      this.probe(strand, offsets, 1, (value, offset) => kernel.mismatches(value, offset));
    if (this.outcome !== UNMATCHED || maxDistance === 0) return this.outcome;
    this.distance = maxDistance;
    for (const { strand, offsets, starts } of strands) {
      this.probe(strand, offsets, this.parameters.bands, (value, offset) =>
        kernel.editsAround(value, offset, starts, this.distance),
      );
    }
    return this.outcome;
  }

  private keepIfNearest(value: number, edits: number): void {
    if (edits > this.distance) return;
    const found = ((value >> 1) << 2) | edits;
    const isTie = edits === this.distance && this.outcome !== UNMATCHED && this.outcome !== found;
    this.outcome = isTie ? AMBIGUOUS : found;
    this.distance = edits;
  }

  private probe(
    strand: number,
    offsets: number[],
    bands: number,
    measure: (value: number, offset: number) => number,
  ): void {
    const { postings, kernel, window } = this;
    for (const offset of offsets) {
      const low = kernel.lowAt(offset);
      const high = kernel.highAt(offset);
      for (let i = 0; i < window.length; i++)
        window[i] = (DEFAULT_QUALITY << 2) | ((low >>> i) & 1) | (((high >>> i) & 1) << 1);
      for (let band = 0; band < bands; band++) {
        const key = this.sketcher.key(window, 0, band);
        for (let i = postings.find(key); i-- > 0;) {
          const value = postings.value(key, postings.first + i);
          if ((value & 1) === strand) this.keepIfNearest(value, measure(value, offset));
        }
      }
    }
  }
}
