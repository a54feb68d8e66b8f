// Looks keys up for the mapping kernel. Under the absolute embedding it sketches the reads too.
import {
  type BandParameters,
  SEED_ANCHOR,
  SEED_BYTES,
  SEED_KEY,
  Seeds,
} from '../../../index/bands.js';
import { AbsoluteSketcher } from '../../../index/absolute-sketcher.js';
import type { PostingTable } from '../../../index/posting-table.js';
import { useRelativeBands } from '../../../index/relative-sketcher.js';
import { MAX_READ_LENGTH } from '../../../seq/bases.js';
import type { MapExports, SeedsHost } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';

/** A read is sketched on two strands, or in windows of up to eight widths. */
export const MAX_SEEDS = 8 * MAX_READ_LENGTH;
/** That of most bacteria. Each thread may have a copy of so much. */
const SMALL_INDEX_BYTES = 24e6;

type SeedingKernel = Kernel<Pick<MapExports, 'useRelativeBands' | 'useSeeds' | 'usePostings'>>;

export class Seeder {
  private kernel!: SeedingKernel;
  private readonly absolute?: AbsoluteSketcher;
  private readonly seeds = new Seeds();

  /** The functions that seeds.as.ts declares. */
  readonly host: SeedsHost = {
    lookUpOnHost: (seeds: number, count: number) =>
      this.postings.findAll(this.kernel.words, seeds >>> 2, count),
    absoluteWindowSeeds: (windows: number, count: number, out: number) => {
      const { bytes, words } = this.kernel;
      this.absolute?.sketchWindows(bytes, words.subarray(windows >>> 2), count, this.seeds);
      this.handOver(0, out);
    },
    absoluteReadSeeds: (bases: number, length: number, band: number, out: number) => {
      this.absolute?.sketchRead(this.kernel.bytes.subarray(bases), length, band, this.seeds);
      return this.handOver(bases, out);
    },
    sampleOnHost: (key: number, wanted: number, out: number) => {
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
    if (parameters.embedding === 'absolute') this.absolute = new AbsoluteSketcher(parameters);
  }

  /** Takes the kernel that was given `host`. */
  serve(kernel: SeedingKernel): void {
    const { absolute, parameters } = this;
    useRelativeBands(kernel, parameters);
    kernel.exports.useSeeds(
      absolute !== undefined,
      absolute?.seedsPerWindow ?? 1,
      absolute?.anchorLength ?? parameters.k,
      kernel.allocate(SEED_BYTES * MAX_SEEDS),
    );
    this.kernel = kernel;
  }

  /** Gives the kernel a copy of a small index. */
  copyIndexIfSmall(): void {
    const { kernel } = this;
    const slices = this.postings.fixedSlices;
    if (!slices || slices.reduce((sum, { byteLength }) => sum + byteLength, 0) > SMALL_INDEX_BYTES)
      return;
    kernel.exports.usePostings(kernel.put(Uint32Array.from(slices, (slice) => kernel.put(slice))));
  }

  /** Moves the seeds into the kernel, and returns where they end. Anchors count from the address `origin`. */
  private handOver(origin: number, out: number): number {
    const { keys, anchors, count } = this.seeds;
    const { words } = this.kernel;
    for (let i = 0; i < count; i++, out += SEED_BYTES) {
      words[(out + SEED_KEY) >>> 2] = keys[i];
      words[(out + SEED_ANCHOR) >>> 2] = anchors[i] + 2 * origin;
    }
    this.seeds.count = 0;
    return out;
  }
}
