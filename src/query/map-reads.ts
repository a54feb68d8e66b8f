import { isPaired, type Lane, laneBytes, readLanes } from '../formats/lanes.js';
import { hasBarcodes } from '../formats/read-batch.js';
import type { BinStore } from '../runtime/bin-store.js';
import type { StageRunner } from '../runtime/runner.js';
import type { Genome } from '../seq/genome.js';
import type { SampleShape } from './breakpoints/evidence.js';
import type { InsertModel } from './mapping/insert-size.js';
import { BatchMapper, type MapInput, type MapSetup, stage } from './mapping/map-stage.js';
import type { QueryOptions } from './options.js';

/** A sample's alignment records, binned by position. */
export interface MappedSample {
  bins: BinStore;
  reads: number;
  mapped: number;
  bases: number;
  longestSpan: number;
  /** Whether any header line was kept. */
  hasText: boolean;
  /** By lane, for those that are paired. */
  models: InsertModel[];
}

export function shapeOf(
  { reads, mapped, bases, models }: MappedSample,
  genome: Genome,
): SampleShape {
  const readLength = bases / reads;
  const longestInsert = models.reduce((most, { longest }) => Math.max(most, longest), 0);
  return { meanDepth: (mapped * readLength) / genome.length, readLength, longestInsert };
}

/** Each paired lane's insert sizes are learnt here, once, so that all tasks pair reads alike. */
async function* mapInputs(
  sample: MappedSample,
  lanes: Lane[],
  setup: MapSetup,
  { interleaved, onProgress }: QueryOptions,
): AsyncGenerator<MapInput> {
  const total = await laneBytes(lanes);
  let done = 0;
  const onBytes = (bytes: number): void =>
    onProgress?.({ stage: stage.name, done: (done += bytes), total });
  const { models } = sample;
  for await (const fragments of readLanes(lanes, {
    interleaved,
    onBytes,
    keepNames: hasBarcodes,
  })) {
    if (isPaired(fragments))
      models[fragments.lane] ??= new BatchMapper(setup).learnInserts(fragments);
    sample.hasText ||= fragments.files.some(({ names }) => names);
    yield { fragments, model: models[fragments.lane] };
  }
}

export async function mapReads(
  runner: StageRunner,
  bins: BinStore,
  setup: MapSetup,
  lanes: Lane[],
  options: QueryOptions,
): Promise<MappedSample> {
  const sample: MappedSample = {
    bins,
    reads: 0,
    mapped: 0,
    bases: 0,
    longestSpan: 0,
    hasText: false,
    models: [],
  };
  for await (const output of runner.run(stage, setup, mapInputs(sample, lanes, setup, options))) {
    sample.bins.add(output.run);
    sample.reads += output.reads;
    sample.mapped += output.mapped;
    sample.bases += output.bases;
    sample.longestSpan = Math.max(sample.longestSpan, output.longestSpan);
  }
  return sample;
}
