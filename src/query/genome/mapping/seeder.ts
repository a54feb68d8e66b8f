// Sketches reads and looks their keys up, for the mapping kernel. A seed there is 16 bytes: a key;
// its anchor, as address << 1 | strand; and 64 bits of the key's number of postings above the first
// one's value.
import { type BandParameters, Seeds, type Sketcher } from '../../../index/bands.js';
import { createSketcher } from '../../../index/genome-index.js';
import type { PostingTable } from '../../../index/postings.js';
import { MAX_READ_LENGTH } from '../../../seq/bases.js';
import type { MapExports, SeedsHost } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';

export const SEED_KEY = 0;
export const SEED_ANCHOR = 4;
export const SEED_POSTING = 8;
export const SEED_BYTES = 16;
export const VALUE_BITS = 40;

/** A read is sketched on two strands, or in windows of up to eight widths. */
const MAX_SEEDS_PER_BASE_AND_BAND = 8;

export class Seeder {
  private kernel!: Kernel<MapExports>;
  private readonly sketcher: Sketcher;
  private readonly seeds = new Seeds();

  /** The functions that seeds.as.ts declares. */
  readonly host: SeedsHost = {
    seedWindows: (windows: number, count: number, out: number) => {
      const { kernel, seeds } = this;
      seeds.count = 0;
      this.sketcher.sketchWindows(kernel.bytes, kernel.words.subarray(windows >>> 2), count, seeds);
      this.lookUp(0, out);
    },
    seedRead: (bases: number, length: number, out: number) => {
      this.seeds.count = 0;
      this.sketcher.sketchRead(this.kernel.bytes.subarray(bases), length, this.seeds);
      this.lookUp(bases, out);
      return this.seeds.count;
    },
    samplePostings: (key: number, wanted: number, out: number) => {
      const { postings } = this;
      const { floats } = this.kernel;
      const count = postings.find(key);
      for (let i = 0; i < wanted; i++)
        floats[(out >>> 3) + i] = postings.value(
          key,
          postings.first + (((i * count) / wanted) | 0),
        );
    },
  };

  constructor(
    private readonly parameters: BandParameters,
    private readonly postings: PostingTable,
  ) {
    this.sketcher = createSketcher(parameters);
  }

  /** Takes the kernel that was given `host`. */
  serve(kernel: Kernel<MapExports>): void {
    const { window, bands } = this.parameters;
    const { seedsPerWindow, anchorLength } = this.sketcher;
    const maxSeeds = MAX_SEEDS_PER_BASE_AND_BAND * MAX_READ_LENGTH * bands;
    kernel.exports.useBands(
      window,
      seedsPerWindow,
      anchorLength,
      kernel.allocate(SEED_BYTES * maxSeeds),
    );
    this.kernel = kernel;
  }

  /** Writes out the seeds, whose anchors count from the address `origin`. */
  private lookUp(origin: number, out: number): void {
    const { keys, anchors, count } = this.seeds;
    const { words } = this.kernel;
    for (let i = 0, at = out >>> 2; i < count; i++, at += SEED_BYTES / 4) {
      words[at + SEED_KEY / 4] = keys[i];
      words[at + SEED_ANCHOR / 4] = anchors[i] + 2 * origin;
    }
    this.postings.findAll(keys, count, words, (out + SEED_POSTING) >>> 2, SEED_BYTES / 4);
  }
}
