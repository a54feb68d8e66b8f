import { dirname } from 'node:path';
import { isPaired, type Lane, laneBytes, readLanes } from '../formats/lanes.js';
import { hasBarcodes, type ReadNames } from '../formats/read-batch.js';
import type { BinStore } from '../runtime/bin-store.js';
import { addComplexity, type Complexity, emptyComplexity } from './complexity.js';
import type { QueryJob } from './job.js';
import type { InsertModel } from './mapping/insert-size.js';
import { BatchMapper, type MapInput, type MapSetup, stage } from './mapping/map-stage.js';
import type { ReadGroups } from './read-groups.js';

/** One sample's files. */
export interface SampleInput {
  name: string;
  lanes: Lane[];
  groups: ReadGroups;
  bam?: string;
}

/** A sample's alignment records, binned by position. */
export interface MappedSample {
  bins: BinStore;
  reads: number;
  mapped: number;
  bases: number;
  /** The most reference bases under one record, clips included; and the longest read. */
  longestSpan: number;
  longestRead: number;
  barcoded: boolean;
  complexity: Complexity;
  /** By read group, for those that are paired. */
  inserts: InsertModel[];
}

/** Each read group's insert sizes are learnt here, once, so that all tasks pair reads alike. */
async function* mapInputs(
  { options }: QueryJob,
  { lanes, groups }: SampleInput,
  setup: MapSetup,
  sample: MappedSample,
): AsyncGenerator<MapInput> {
  const total = await laneBytes(lanes);
  let done = 0;
  const onBytes = (bytes: number): void =>
    options.onProgress?.({ stage: stage.name, done: (done += bytes), total });
  const keepNames = (names: ReadNames): boolean =>
    (sample.barcoded ||= hasBarcodes(names)) || setup.keepUnmapped || setup.findDuplicates;
  let number = 0;
  for await (const fragments of readLanes(lanes, {
    interleaved: options.interleaved,
    onBytes,
    keepNames,
    spillFolder: dirname(options.db ?? '.'),
  })) {
    const group = groups.numberOf(fragments);
    const model = isPaired(fragments)
      ? (sample.inserts[group] ??= new BatchMapper(setup).learnInserts(fragments))
      : undefined;
    yield { number: number++, fragments, group, model };
  }
}

export async function mapReads(
  job: QueryJob,
  input: SampleInput,
  bins: BinStore,
): Promise<MappedSample> {
  const { ties, keepMatches, duplicates } = job.parameters;
  const setup: MapSetup = {
    genome: job.genome.data,
    parameters: job.bands,
    slices: job.slices,
    ties,
    keepMatches,
    keepUnmapped: input.bam !== undefined,
    findDuplicates: duplicates !== 'keep',
  };
  const totals = { reads: 0, mapped: 0, bases: 0, longestSpan: 0, longestRead: 0 };
  const sample: MappedSample = {
    bins,
    ...totals,
    barcoded: false,
    complexity: emptyComplexity(),
    inserts: [],
  };
  for await (const output of job.runner.run(stage, setup, mapInputs(job, input, setup, sample))) {
    bins.add(output.run);
    for (const sum of ['reads', 'mapped', 'bases'] as const) sample[sum] += output[sum];
    for (const most of ['longestSpan', 'longestRead'] as const)
      sample[most] = Math.max(sample[most], output[most]);
    if (output.complexity) addComplexity(sample.complexity, output.complexity);
  }
  return sample;
}
