import { fragmentCount, type Fragments, isPaired } from '../../formats/lanes.js';
import { headerLine } from '../../formats/read-batch.js';
import type { BandParameters } from '../../index/bands.js';
import { PostingTable, type Slice } from '../../index/postings.js';
import type { BinnedRun } from '../../runtime/bins.js';
import type { Stage } from '../../runtime/stage.js';
import { Genome, type GenomeData } from '../../seq/genome.js';
import { avalanche } from '../../seq/murmur.js';
import { binRecords } from '../binning.js';
import { CONFIDENT } from '../records.js';
import { fitInsertModel, type InsertModel, insertSize } from './insert-size.js';
import { Mapper } from './mapper.js';
import { GROUP_READS } from './probe.js';
import { type RecordOptions, RecordWriter } from './record-writer.js';

export interface MapSetup extends RecordOptions {
  genome: GenomeData;
  parameters: BandParameters;
  slices: Slice[];
}

export interface MapInput {
  fragments: Fragments;
  /** The lane's model, if it is paired. */
  model?: InsertModel;
}

export interface MapOutput {
  run: BinnedRun;
  reads: number;
  mapped: number;
  bases: number;
  longestSpan: number;
}

/** The insert sizes of a lane are learnt from this many of its first confident pairs. */
const PAIRS_TO_LEARN = 400;

/** Maps batches of reads to alignment records. */
export class BatchMapper {
  private readonly mapper: Mapper;
  private readonly writer: RecordWriter;
  /** For each file, the first seed of its next read. */
  private readonly nextSeeds = [0, 0];

  constructor(setup: MapSetup) {
    this.mapper = new Mapper(
      new Genome(setup.genome),
      setup.parameters,
      new PostingTable(setup.slices),
    );
    this.writer = new RecordWriter(this.mapper, setup);
  }

  map({ fragments, model }: MapInput): MapOutput {
    const { mapper, writer } = this;
    const mates = this.useBatch(fragments);
    const count = fragmentCount(fragments);
    let mapped = 0;
    writer.startBatch(fragments.lane);
    for (let i = 0; i < count; i++) {
      this.load(fragments, i);
      const dice = avalanche((fragments.firstRead / (fragments.interleaved ? 2 : 1) + i) | 0) >>> 2;
      if (model) mapper.mapPair(model, dice);
      else mapper.mapSingle(0, dice);
      for (let mate = 0; mate < mates; mate++) {
        const read = readNumber(fragments, i, mate);
        const { names } = fragments.files[fragments.interleaved ? 0 : mate];
        if (
          writer.write(
            mate,
            mates === 2,
            fragments.firstRead + read,
            names && headerLine(names, read),
          )
        )
          mapped++;
      }
    }
    const bases = fragments.files.reduce((sum, file) => sum + file.offsets[file.count], 0);
    return {
      run: binRecords(writer.records),
      reads: count * mates,
      mapped,
      bases,
      longestSpan: writer.longestSpan,
    };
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

  /** Returns the number of reads in a fragment. */
  private useBatch(fragments: Fragments): number {
    const { files } = fragments;
    this.mapper.reads[0].useBatch(files[0].bases);
    this.mapper.reads[1].useBatch(files[files.length - 1].bases);
    return isPaired(fragments) ? 2 : 1;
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
      reads[mate].firstSeed = this.nextSeeds[file];
      this.nextSeeds[file] += prober.seedsOf(reads[mate].length);
    }
  }
}

function readNumber({ interleaved }: Fragments, fragment: number, mate: number): number {
  return interleaved ? 2 * fragment + mate : fragment;
}

export const stage: Stage<MapSetup, MapInput, MapOutput> = {
  name: 'map',
  module: import.meta.url,
  start(setup) {
    const mapper = new BatchMapper(setup);
    return (input) => mapper.map(input);
  },
};
