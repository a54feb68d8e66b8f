import { AbsoluteSketcher } from '../../index/absolute-sketcher.js';
import type { BandParameters } from '../../index/bands.js';
import { PostingTable, type Slice } from '../../index/postings.js';
import { DEFAULT_QUALITY } from '../../seq/bases.js';
import type { GuideKernel } from './matcher.js';

/** Offers the kernel's read its candidates by MinHash bands alone, which can miss inexact guides. */
export class MinHashSearch {
  private readonly postings: PostingTable;
  private readonly sketcher: AbsoluteSketcher;
  private readonly window: Uint8Array;

  constructor(
    private readonly kernel: GuideKernel,
    slices: Slice[],
    private readonly parameters: BandParameters,
  ) {
    this.postings = new PostingTable(slices);
    this.sketcher = new AbsoluteSketcher(parameters);
    this.window = new Uint8Array(parameters.window);
  }

  findExact(strand: number, offsets: number[]): void {
    this.probe(strand, offsets, 1, (value, offset) => {
      if (this.kernel.mismatches(value, offset) === 0) this.kernel.offer(value, 0);
    });
  }

  findInexact(strand: number, offsets: number[], starts: number, mostEdits: number): void {
    this.probe(strand, offsets, this.parameters.bands, (value, offset) =>
      this.kernel.tryAlignment(value, offset, starts, mostEdits),
    );
  }

  private probe(
    strand: number,
    offsets: number[],
    bands: number,
    visit: (value: number, offset: number) => void,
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
          if ((value & 1) === strand) visit(value, offset);
        }
      }
    }
  }
}
