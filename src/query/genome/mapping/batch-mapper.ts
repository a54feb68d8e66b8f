import {
  fragmentCount,
  type Fragments,
  isPaired,
  mateOf,
} from '../../../formats/reads/fragments.js';
import type { ReadBatch } from '../../../formats/reads/read-batch.js';
import type { BandParameters } from '../../../index/bands.js';
import type { PostingTable } from '../../../index/posting-table.js';
import type { BinnedRun } from '../../../runtime/bins.js';
import type { Genome } from '../../../seq/genome.js';
import { genomeKernel } from '../../../seq/genome-host.js';
import { type MapExports, RECORD } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';
import { takeRun, unplacedStart } from '../records/binning.js';
import { type Complexity, measureComplexity } from './complexity.js';
import { Records } from '../records/records.js';
import { fitInsertModel, type InsertModel } from './insert-model.js';
import { Seeder } from './seeder.js';

/** `one`: a read with tied hits votes at one of them. `all`: it votes at each. */
export type Ties = 'one' | 'all';

export interface RecordOptions {
  ties: Ties;
  keepMatches: boolean;
  keepUnmapped: boolean;
  findDuplicates: boolean;
}

/** Where a batch stands in its sample. */
export interface BatchContext {
  /** Its place within its lane. */
  number: number;
  /** The number of its read group, and that group's model if the reads are paired. */
  group: number;
  model?: InsertModel;
  /** Given if the reads are long: whether that group's have many errors. */
  isNoisy?: boolean;
}

export interface MappedBatch {
  run: BinnedRun;
  reads: number;
  mapped: number;
  bases: number;
  longestSpan: number;
  longestRead: number;
  complexity: Complexity;
}

/** The insert sizes of a read group are learnt from this many of its first confident pairs. */
const PAIRS_TO_LEARN = 400;
/** Fragments that are seeded together: their bases and seeds must stay in the cache. */
const GROUP_FRAGMENTS = 512;

function longestRead({ offsets, count }: ReadBatch): number {
  let longest = 0;
  for (let read = 0; read < count; read++)
    longest = Math.max(longest, offsets[read + 1] - offsets[read]);
  return longest;
}

/** Maps batches of reads to alignment records. */
export class BatchMapper {
  private readonly kernel: Kernel<MapExports>;
  private readonly seeder: Seeder;
  private isReady = false;

  constructor(
    private readonly genome: Genome,
    parameters: BandParameters,
    postings: PostingTable,
    options: RecordOptions,
  ) {
    const { ties, keepMatches, keepUnmapped, findDuplicates } = options;
    const seeder = (this.seeder = new Seeder(parameters, postings));
    const kernel = genomeKernel<MapExports>(
      new URL('map.wasm', import.meta.url),
      genome,
      seeder.host,
    );
    seeder.serve(kernel);
    kernel.exports.useChanceScore(Math.ceil(Math.log2(2 * genome.length) / 2) + 6);
    kernel.exports.useRecordOptions(ties === 'all', keepMatches, keepUnmapped, findDuplicates);
    this.kernel = kernel;
  }

  map(fragments: Fragments, context: BatchContext): MappedBatch {
    if (!this.isReady) this.getReady();
    return this.withBatch(fragments, () => this.mapLoaded(fragments, context));
  }

  /** Maps the first pairs of a batch as single reads, to see how far apart mates lie. */
  learnInserts(fragments: Fragments): InsertModel {
    return this.withBatch(fragments, () => {
      const sizes: number[] = [];
      for (let i = 0; i < fragmentCount(fragments) && sizes.length < PAIRS_TO_LEARN; i++) {
        const size = this.kernel.exports.measureInsert(i);
        if (size >= 0) sizes.push(size);
      }
      return fitInsertModel(sizes);
    });
  }

  /** Does what pays only over many reads. */
  private getReady(): void {
    this.kernel.exports.filterGenome(this.genome.length, this.genome.contigs.length);
    this.seeder.copyIndexIfSmall();
    this.isReady = true;
  }

  private mapLoaded(fragments: Fragments, { number, group, model }: BatchContext): MappedBatch {
    const { exports } = this.kernel;
    const { files, lane } = fragments;
    const reads = files.reduce((sum, { count }) => sum + count, 0);
    const bases = files.reduce((sum, { offsets, count }) => sum + offsets[count], 0);
    const text = files.reduce((sum, { names }) => sum + (names?.text.length ?? 0), 0);
    const likelyBytes = bases + text + (RECORD.bytes + 16) * reads;
    exports.startRecords(lane, group, unplacedStart(this.genome, number), likelyBytes);
    if (model) exports.useInsertModel(model.mean, model.deviation, model.longest);
    const mapGroup = model ? exports.mapPairs : exports.mapSingles;
    let mapped = 0;
    for (let from = 0, count = fragmentCount(fragments); from < count; from += GROUP_FRAGMENTS)
      mapped += mapGroup(from, Math.min(count, from + GROUP_FRAGMENTS));
    const run = takeRun(this.kernel, exports.finishRecords());
    return {
      run,
      reads,
      mapped,
      bases,
      longestSpan: exports.longestSpan.value,
      longestRead: Math.max(...files.map(longestRead)),
      complexity: measureComplexity(new Records(run.bytes)),
    };
  }

  /** Copies a batch into the kernel for the length of `use`. */
  private withBatch<Result>(fragments: Fragments, use: () => Result): Result {
    const { kernel } = this;
    return kernel.withTemporaryMemory(() => {
      const files = fragments.files.map(
        ({ bases, offsets, names }) =>
          [
            kernel.put(bases),
            kernel.put(offsets),
            names ? kernel.put(names.text) : 0,
            names ? kernel.put(names.offsets) : 0,
          ] as const,
      );
      for (let mate = 0; mate < (isPaired(fragments) ? 2 : 1); mate++) {
        const { first, step } = mateOf(fragments, mate);
        kernel.exports.useMate(
          mate,
          ...(files[mate] ?? files[0]),
          first,
          step,
          fragments.firstRead,
        );
      }
      return use();
    });
  }
}
