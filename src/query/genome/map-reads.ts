import { dirname } from 'node:path';
import type { Warning } from '../../error.js';
import { inputStamps } from '../../formats/input.js';
import { type Fragments, isPaired } from '../../formats/reads/fragments.js';
import { type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import { readAhead } from '../../formats/reads/read-ahead.js';
import type { ReadGroup } from '../../formats/sam/sam-header.js';
import type { Shuffle } from '../../runtime/runner.js';
import { addComplexity, type Complexity, emptyComplexity } from './mapping/complexity.js';
import { accessPostings } from './stages/index-access.js';
import type { QueryJob } from './job.js';
import { BatchMapper } from './mapping/batch-mapper.js';
import type { InsertModel } from './mapping/insert-model.js';
import { addInsertSizes } from './mapping/insert-sizes.js';
import { type MapInput, type MapSetup, stage } from './stages/map-stage.js';
import { addReadEnds, type EndCounts } from './prepare/primers/read-ends.js';
import type { ReadGroups } from './read-groups.js';

/** One sample's files. */
export interface SampleInput {
  name: string;
  lanes: Lane[];
  groups: ReadGroups;
  bam?: string;
  /** Those of the sample sheet that lists it. */
  warnings?: Warning[];
}

/** A sample's alignment records, binned by position. */
export interface MappedSample {
  bins: Shuffle;
  reads: number;
  mapped: number;
  bases: number;
  /** The most reference bases under one record, clips included; and the longest read. */
  longestSpan: number;
  longestRead: number;
  /** The longest proper pair, or 0 if no reads are paired. */
  longestInsert: number;
  /** Pairs, by their insert size. */
  insertSizes: number[];
  barcoded: boolean;
  complexity: Complexity;
  ends: EndCounts;
  /** By number. */
  groups: ReadGroup[];
}

/** About half a million reads. */
const BATCHES_PER_PROCESS = 32;

async function learnInserts(
  { index, resources, genome }: QueryJob,
  setup: MapSetup,
  fragments: Fragments,
): Promise<InsertModel> {
  const { table, prepare } = await accessPostings(index, resources);
  await prepare([fragments]);
  return new BatchMapper(genome, index.parameters, table, setup).learnInserts(fragments);
}

/** Each read group's insert sizes are learnt here, once, so that all tasks pair reads alike. */
async function* mapInputs(
  job: QueryJob,
  { lanes, groups }: SampleInput,
  setup: MapSetup,
): AsyncGenerator<MapInput> {
  const { interleaved, onProgress, db = '.' } = job.options;
  const total = await laneBytes(lanes);
  let [done, number] = [0, 0];
  const onBytes = (bytes: number): void =>
    onProgress?.({ stage: stage.name, done: (done += bytes), total });
  const models: InsertModel[] = [];
  for await (const { fragments, barcoded } of readAhead([lanes], {
    interleaved,
    onBytes,
    names: setup.keepUnmapped || setup.findDuplicates ? 'all' : 'barcoded',
    spillFolder: dirname(db),
    threads: job.runner.threads,
    memory: job.memory.unused / 2,
  })) {
    const group = groups.numberOf(fragments);
    const model = isPaired(fragments)
      ? (models[group] ??= await learnInserts(job, setup, fragments))
      : undefined;
    yield {
      fragments,
      about: { number: number++, group, readGroup: groups.list[group], model, barcoded },
    };
  }
}

export async function mapReads(
  job: QueryJob,
  input: SampleInput,
  bins: Shuffle,
): Promise<MappedSample> {
  const { index, resources, parameters, options } = job;
  const { ties, keepMatches, duplicates } = parameters;
  const setup: MapSetup = {
    index,
    ties,
    keepMatches,
    keepUnmapped: input.bam !== undefined,
    findDuplicates: duplicates !== 'keep',
  };
  const stamps = await inputStamps(laneFiles(input.lanes), options.split);
  const outputs = job.runner.run(stage, {
    setup,
    inputs: mapInputs(job, input, setup),
    source: stamps && [stamps, input.lanes, input.name, input.groups.given, options.interleaved],
    resources,
    inputsPerBundle: job.memory.paged?.batches,
    inputsPerProcess: BATCHES_PER_PROCESS,
    folders: [index.folder],
    into: bins,
  });
  const totals = {
    reads: 0,
    mapped: 0,
    bases: 0,
    longestSpan: 0,
    longestRead: 0,
    longestInsert: 0,
  };
  const sample: MappedSample = {
    bins,
    ...totals,
    insertSizes: [],
    barcoded: false,
    complexity: emptyComplexity(),
    ends: new Map(),
    groups: [],
  };
  for await (const { about, ...output } of outputs) {
    for (const sum of ['reads', 'mapped', 'bases'] as const) sample[sum] += output[sum];
    for (const most of ['longestSpan', 'longestRead'] as const)
      sample[most] = Math.max(sample[most], output[most]);
    addComplexity(sample.complexity, output.complexity);
    addInsertSizes(sample.insertSizes, output.insertSizes);
    addReadEnds(sample.ends, output.ends);
    sample.longestInsert = Math.max(sample.longestInsert, about.model?.longest ?? 0);
    sample.barcoded ||= about.barcoded;
    sample.groups[about.group] = about.readGroup;
  }
  await job.checkInput?.();
  return sample;
}
