// Runs samples side by side, each whole on one thread or Spark core, and stores them in order.
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { withOutputErrors } from '../../formats/output.js';
import { laneFiles } from '../../formats/reads/lanes.js';
import {
  absoluteLane,
  fingerprintsOf,
  unseenError,
  unseenNotice,
} from '../../formats/reads/shared-files.js';
import { copyPart } from '../../storage/sqlite/genome/sample-part.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { moveAlignments } from './bam/file.js';
import type { QueryJob } from './job.js';
import type { SampleInput } from './map-reads.js';
import type { QuerySummary } from './options.js';
import { resultsStore } from './run-sample.js';
import { type SampleSetup, type SampleTask, stage } from './sample-stage.js';

/** A file in the folder of staged alignments. A machine that can read it shares that folder. */
const MARKER = 'marker';

/** Scratch folders: beside the database, and beside the alignments if there are any. */
interface Folders {
  scratch: string;
  alignments?: string;
}

function setupOf(job: QueryJob, scratch: string): SampleSetup {
  const { parameters, index, features, scheme, memory } = job;
  const { interleaved, minDepth, taskTimeout } = job.options;
  return {
    parameters,
    index,
    features,
    scheme,
    options: { interleaved, minDepth, taskTimeout },
    scope: job.scope.edges,
    known: { ...job.known },
    local: job.runner.threads > 0 ? { memory, scratch } : undefined,
  };
}

function stagedPath(alignments: string, number: number): string {
  return join(alignments, `${number}.bam`);
}

async function* tasksOf(
  job: QueryJob,
  samples: SampleInput[],
  { alignments }: Folders,
): AsyncGenerator<SampleTask> {
  const isRemote = job.runner.threads === 0;
  for (const [number, { name, groups, warnings, ...sample }] of samples.entries()) {
    const lanes = isRemote ? sample.lanes.map(absoluteLane) : sample.lanes;
    const files = [...laneFiles(lanes), ...(alignments ? [join(alignments, MARKER)] : [])];
    const fingerprints = isRemote ? await fingerprintsOf(files) : [];
    const bam = alignments && stagedPath(alignments, number);
    yield { name, lanes, givenGroups: groups.given, bam, warnings, fingerprints };
  }
}

/** Runs `use` with its scratch folders. They are this thread's, so a signal removes them too. */
async function withFolders<Result>(
  { options }: QueryJob,
  use: (folders: Folders) => Promise<Result>,
): Promise<Result> {
  const folders: Folders = { scratch: makeScratch(dirname(resolve(options.db ?? 'db'))) };
  try {
    if (options.bam) {
      const marker = join((folders.alignments = makeScratch(resolve(options.bam))), MARKER);
      withOutputErrors(options.bam, () => writeFileSync(marker, randomUUID()));
    }
    return await use(folders);
  } finally {
    removeScratch(folders.scratch);
    if (folders.alignments) removeScratch(folders.alignments);
  }
}

/**
 * Returns the summaries of the samples that it stored. That is all of them, unless a worker on
 * another machine does not see a sample's files: then it is those before that sample.
 */
export function runSideBySide(job: QueryJob, samples: SampleInput[]): Promise<QuerySummary[]> {
  const { runner, resources, index, options } = job;
  return withFolders(job, async (folders) => {
    const { scratch, alignments } = folders;
    const summaries: QuerySummary[] = [];
    const report = (): void =>
      options.onProgress?.({ stage: stage.name, done: summaries.length, total: samples.length });
    report();
    for await (const output of runner.run(stage, {
      setup: setupOf(job, scratch),
      inputs: tasksOf(job, samples, folders),
      resources,
      folders: [index.folder],
    })) {
      if ('unseen' in output) {
        const folder = dirname(output.unseen) === alignments ? options.bam : undefined;
        options.onNotice?.(unseenNotice(unseenError(folder ?? output.unseen)));
        job.shipsReads = true;
        break;
      }
      const sample = samples[summaries.length];
      const store = resultsStore(job, sample);
      await store((database, id) =>
        copyPart(database, id, job, output.part, join(scratch, 'part')),
      );
      if (alignments && sample.bam)
        moveAlignments(stagedPath(alignments, summaries.length), sample.bam);
      summaries.push(output.summary);
      report();
    }
    return summaries;
  });
}
