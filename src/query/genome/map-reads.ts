import { dirname } from 'node:path';
import type { Warning } from '../../error.js';
import { inputStamps } from '../../formats/input.js';
import type { LaneBatch } from '../../formats/reads/lane-batches.js';
import { type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import { readAhead } from '../../formats/reads/read-ahead.js';
import type { Shuffle } from '../../runtime/runner.js';
import type { QueryJob } from './job.js';
import { mapBatches, mapInputs, type MappedReads, namesKept } from './map-batches.js';
import type { ReadGroups } from './read-groups.js';
import { type MapSetup, stage } from './stages/map-stage.js';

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
export interface MappedSample extends MappedReads {
  bins: Shuffle;
}

export function mapSetup({ index, parameters }: QueryJob, { bam }: SampleInput): MapSetup {
  const { ties, keepMatches, duplicates, readType } = parameters;
  return {
    index,
    readType,
    ties,
    keepMatches,
    keepUnmapped: bam !== undefined,
    findDuplicates: duplicates !== 'keep',
  };
}

async function* readSample(
  job: QueryJob,
  lanes: Lane[],
  setup: MapSetup,
): AsyncGenerator<LaneBatch> {
  const { interleaved, onProgress, db = '.' } = job.options;
  const total = await laneBytes(lanes);
  let done = 0;
  yield* readAhead([lanes], {
    interleaved,
    onBytes: (bytes) => onProgress?.({ stage: stage.name, done: (done += bytes), total }),
    names: namesKept(setup),
    takesLongReads: true,
    spillFolder: dirname(db),
    threads: job.runner.threads,
    memory: job.memory.unused / 2,
  });
}

/** Reads a sample on this machine, and has the runner map it. */
export async function mapReads(
  job: QueryJob,
  input: SampleInput,
  bins: Shuffle,
): Promise<MappedReads> {
  const { lanes, name, groups } = input;
  const setup = mapSetup(job, input);
  const stamps = await inputStamps(laneFiles(lanes), job.options.split);
  const mapped = await mapBatches(job, {
    setup,
    inputs: mapInputs(
      job,
      setup,
      groups,
      readSample(job, lanes, setup),
      (lane) => lanes[lane].reads,
    ),
    source: stamps && [stamps, lanes, name, groups.given, job.options.interleaved],
    into: bins,
  });
  await job.afterMapping?.();
  return mapped;
}
