// The stage whose task is a whole sample: the worker reads the files, maps, calls and fills a part,
// which leaves the caller only to copy that into the database.
import { join } from 'node:path';
import type { Warning } from '../../error.js';
import type { Lane } from '../../formats/reads/lanes.js';
import { findUnseen, type Fingerprints } from '../../formats/reads/shared-files.js';
import type { ReadGroup } from '../../formats/sam/sam-header.js';
import { LocalRunner } from '../../runtime/local-runner.js';
import type { Resources, Stage } from '../../runtime/stage.js';
import { Stretches } from '../../seq/stretches.js';
import { writePart } from '../../storage/sqlite/genome/sample-part.js';
import { executorFolder } from '../../system/scratch.js';
import { loadOnWorker, type QueryJob } from './job.js';
import type { QuerySummary, SharedQueryOptions } from './options.js';
import { KnownVariants } from './prepare/known-variants.js';
import { ReadGroups } from './read-groups.js';
import { runSample } from './run-sample.js';
import { accessGenome } from './stages/index-access.js';

/** A job as plain data. It holds what the caller read from BED and VCF files, so workers need none. */
export interface SampleSetup extends Pick<
  QueryJob,
  'parameters' | 'index' | 'features' | 'scheme'
> {
  /** The default `minDepth` depends on the sample, so it matters whether one was given. */
  options: Pick<SharedQueryOptions, 'interleaved' | 'minDepth' | 'taskTimeout'>;
  scope: Float64Array;
  /** The fields of a `KnownVariants`. */
  known: object;
  /** For threads of the caller's process: its memory plan, and where they spill. */
  local?: { memory: QueryJob['memory']; scratch: string };
}

export interface SampleTask {
  name: string;
  lanes: Lane[];
  givenGroups: ReadGroup[];
  bam?: string;
  warnings?: Warning[];
  /** For another machine: the files that it must see as the caller does. */
  fingerprints: Fingerprints;
}

export type SampleOutput = { summary: QuerySummary; part: Uint8Array } | { unseen: string };

async function jobOf(setup: SampleSetup, resources: Resources): Promise<QueryJob> {
  const { local, options, ...shared } = setup;
  const genome = await accessGenome(setup.index, resources);
  const scratch = local?.scratch ?? executorFolder();
  return {
    ...shared,
    ...(local
      ? { memory: local.memory, resources }
      : await loadOnWorker(setup.index, genome, resources)),
    runner: new LocalRunner({ ...options, threads: 1 }),
    // A job spills beside its database.
    options: { ...options, index: setup.index.folder, db: join(scratch, 'part') },
    genome,
    scope: new Stretches(setup.scope),
    known: Object.assign(new KnownVariants(), setup.known),
  };
}

async function runTask(job: QueryJob, task: SampleTask): Promise<SampleOutput> {
  const { name, lanes, givenGroups, bam, warnings, fingerprints } = task;
  const unseen = await findUnseen(fingerprints);
  if (unseen !== undefined) return { unseen };
  const groups = new ReadGroups(name, lanes.length, givenGroups);
  let part: Uint8Array = new Uint8Array();
  const summary = await runSample(job, { name, lanes, groups, bam, warnings }, async (write) => {
    const written = await writePart(write);
    part = written.part;
    return written.result;
  });
  return { summary, part };
}

export const stage: Stage<SampleSetup, SampleTask, SampleOutput> = {
  name: 'sample',
  module: import.meta.url,
  runsJobs: true,
  async start(setup, resources) {
    const job = await jobOf(setup, resources);
    return (task) => runTask(job, task);
  },
};
