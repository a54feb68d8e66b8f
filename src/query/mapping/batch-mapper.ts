import { fragmentCount, type Fragments } from '../../formats/reads/lanes.js';
import { headerLine } from '../../formats/reads/read-batch.js';
import type { BandParameters } from '../../index/bands.js';
import type { PostingTable } from '../../index/postings.js';
import type { BinnedRun } from '../../runtime/bins.js';
import type { Genome } from '../../seq/genome.js';
import { avalanche } from '../../seq/murmur.js';
import { binRecords, unplacedStart } from '../binning.js';
import { type Complexity, measureComplexity } from '../complexity.js';
import { CONFIDENT } from '../records.js';
import { fitInsertModel, type InsertModel, insertSize } from './insert-size.js';
import { Mapper } from './mapper.js';
import { GROUP_READS } from './probe.js';
import { type RecordOptions, RecordWriter } from './record-writer.js';

/** Where a batch stands in its sample. */
export interface BatchPlace {
  number: number;
  /** The number of its read group, and that group's model if the reads are paired. */
  group: number;
  model?: InsertModel;
}

export interface MappedBatch {
  run: BinnedRun;
  reads: number;
  mapped: number;
  bases: number;
  longestSpan: number;
  longestRead: number;
  complexity?: Complexity;
}

type Totals = Pick<MappedBatch, 'reads' | 'mapped' | 'bases' | 'longestRead'>;

/** The insert sizes of a read group are learnt from this many of its first confident pairs. */
const PAIRS_TO_LEARN = 400;

/** Maps batches of reads to alignment records. */
export class BatchMapper {
  private readonly mapper: Mapper;
  private readonly writer: RecordWriter;
  /** For each file, the first seed of its next read. */
  private readonly nextSeeds = [0, 0];

  constructor(
    private readonly genome: Genome,
    parameters: BandParameters,
    postings: PostingTable,
    private readonly options: RecordOptions,
  ) {
    this.mapper = new Mapper(genome, parameters, postings);
    this.writer = new RecordWriter(this.mapper, options);
  }

  map(fragments: Fragments, { number, group, model }: BatchPlace): MappedBatch {
    const { writer } = this;
    const output = { reads: 0, mapped: 0, bases: 0, longestRead: 0 };
    this.useBatch(fragments);
    writer.startBatch(fragments.lane, group, unplacedStart(this.genome, number));
    for (let i = 0, count = fragmentCount(fragments); i < count; i++)
      this.mapFragment(fragments, i, model, output);
    const complexity = this.options.findDuplicates ? measureComplexity(writer.records) : undefined;
    return {
      ...output,
      run: binRecords(writer.records),
      longestSpan: writer.longestSpan,
      complexity,
    };
  }

  private mapFragment(
    fragments: Fragments,
    fragment: number,
    model: InsertModel | undefined,
    totals: Totals,
  ): void {
    const { mapper, writer } = this;
    const { files, interleaved, firstRead } = fragments;
    this.load(fragments, fragment);
    const dice = avalanche((firstRead / (interleaved ? 2 : 1) + fragment) | 0) >>> 2;
    if (model) mapper.mapPair(model, dice);
    else mapper.mapSingle(0, dice);
    for (let mate = 0; mate < (model ? 2 : 1); mate++) {
      const read = readNumber(fragments, fragment, mate);
      const { names } = files[interleaved ? 0 : mate];
      if (
        writer.write(mate, model !== undefined, firstRead + read, names && headerLine(names, read))
      )
        totals.mapped++;
      totals.reads++;
      totals.bases += mapper.reads[mate].length;
      totals.longestRead = Math.max(totals.longestRead, mapper.reads[mate].length);
    }
  }

  /** Maps the first pairs of a batch as single reads, to see how far apart mates lie. */
  learnInserts(fragments: Fragments): InsertModel {
    const [first, second] = this.mapper.placements;
    const sizes: number[] = [];
    this.useBatch(fragments);
    for (let i = 0; i < fragmentCount(fragments) && sizes.length < PAIRS_TO_LEARN; i++) {
      this.load(fragments, i);
      for (let mate = 0; mate < 2; mate++) this.mapper.mapSingle(mate, 0);
      if (first.chosen && second.chosen && Math.min(first.quality, second.quality) >= CONFIDENT) {
        sizes.push(insertSize(first.chosen, second.chosen));
      }
    }
    return fitInsertModel(sizes);
  }

  private useBatch({ files }: Fragments): void {
    this.mapper.reads[0].useBatch(files[0].bases);
    this.mapper.reads[1].useBatch(files[files.length - 1].bases);
  }

  /** Loads a fragment's reads into the mapper. Fragments must be taken in order from the first. */
  private load(fragments: Fragments, fragment: number): void {
    const { files, interleaved } = fragments;
    const { prober, reads } = this.mapper;
    const first = readNumber(fragments, fragment, 0);
    if (first % GROUP_READS === 0) {
      prober.clear();
      for (const [i, file] of files.entries())
        this.nextSeeds[i] = prober.prepare(file, first, Math.min(file.count, first + GROUP_READS));
    }
    for (let mate = 0; mate < (interleaved ? 2 : files.length); mate++) {
      const file = interleaved ? 0 : mate;
      const read = readNumber(fragments, fragment, mate);
      reads[mate].load(files[file].offsets[read], files[file].offsets[read + 1]);
      reads[mate].nextSeed = this.nextSeeds[file];
      reads[mate].endSeed = this.nextSeeds[file] += prober.seedsOf(reads[mate].length);
    }
  }
}

function readNumber({ interleaved }: Fragments, fragment: number, mate: number): number {
  return interleaved ? 2 * fragment + mate : fragment;
}
