// Predicts a job's time and cost by running the job itself on the start of its input.
import { basename, join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { inputError, inputSize } from '../../formats/input.js';
import { type Lane, laneFiles, makeLanes, readLanes } from '../../formats/reads/lanes.js';
import { emptyFile } from '../../formats/text.js';
import { count } from '../../query/guides/count.js';
import { findSampleFiles } from '../../query/guides/samples.js';
import { query } from '../../query/genome/query.js';
import { threadCount } from '../../runtime/options.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import {
  advise,
  usefulDoublings,
  extrapolate,
  laterStageSeconds,
  listSetUps,
  threadCounts,
} from './model.js';
import { checkPlanOptions, type Plan, type PlanJob, type PlanOptions } from './options.js';
import { Prefix, readCount } from './prefix.js';
import {
  type FirstStageTiming,
  timeAfterFirstStage,
  timeFirstStage,
  type Trial,
} from './timing.js';

/** By default a trial lasts this share of the first stage's expected time, within these limits. */
const TRIAL_LENGTH = { share: 0.05, minSeconds: 2, maxSeconds: 20 };
/** The smaller prefix's share of the larger. */
const SMALL_PREFIX_SHARE = 0.25;

/** Overrides that make a trial run in this process, and reuse no chunks of an earlier run. */
const IN_PROCESS = {
  workDir: undefined,
  spark: undefined,
  sparkOption: undefined,
  sparkIndex: undefined,
  sparkWait: undefined,
};

/** Overrides that make a count take a prefix as its only sample. */
const ONE_SAMPLE = { sampleSheet: undefined, barcodes: undefined, barcodeReads: undefined };

interface Input {
  lanes: Lane[];
  bytes: number;
  samples: number;
}

async function inputOf({ command, options }: PlanJob): Promise<Input> {
  const screen = command === 'count' ? await findSampleFiles(options) : undefined;
  const lanes =
    command === 'query' ? makeLanes(options.reads, options.mates) : (screen?.runs.flat() ?? []);
  let bytes = 0;
  for (const path of laneFiles(lanes)) {
    const size = await inputSize(path);
    if (size === undefined)
      throw inputError(path, 'is a pipe, and a plan needs the size of its input; give a file');
    if (size === 0) throw emptyFile(path, 'reads');
    bytes += size;
  }
  return { lanes, bytes, samples: screen?.names.length ?? 1 };
}

/** The job on its own input or on a prefix, writing nothing outside a new folder in `scratch`. */
function trialOf(job: PlanJob, scratch: string, threads: number, prefix?: Prefix): Trial {
  return async (onProgress) => {
    const folder = makeScratch(scratch);
    const overrides = { threads, onProgress, db: join(folder, 'trial.sqlite'), ...IN_PROCESS };
    const sample = prefix && { reads: [...prefix.files], mates: [] };
    const input = sample && { ...sample, interleaved: undefined, readGroups: undefined };
    try {
      if (job.command === 'count')
        return await count({
          ...job.options,
          ...overrides,
          ...(sample && { ...ONE_SAMPLE, samples: [sample] }),
        });
      const bam = job.options.bam && join(folder, basename(job.options.bam));
      const readType = job.options.readType ?? prefix?.readType;
      return await query({ ...job.options, ...overrides, ...input, bam, readType });
    } finally {
      removeScratch(folder);
    }
  };
}

/** Reads the input and does nothing with it. */
function readingTrial({ command, options }: PlanJob, { lanes, bytes: total }: Input): Trial {
  return async (onProgress) => {
    let done = 0;
    const onBytes = (bytes: number): void =>
      onProgress({ stage: 'read', done: (done += bytes), total });
    const batches = readLanes(lanes, {
      interleaved: options.interleaved,
      onBytes,
      takesLongReads: command === 'query',
    });
    while (!(await batches.next()).done);
  };
}

/**
 * Saves two prefixes of the input, a large one of about `bytes` and a small one, and estimates the
 * number of reads in the whole input.
 */
async function takePrefixes(
  { command, options: { interleaved } }: PlanJob,
  input: Input,
  bytes: number,
  scratch: string,
): Promise<{ small: Prefix; large: Prefix; reads: number }> {
  const [small, large] = ['small', 'large'].map((name) => new Prefix(scratch, name));
  let [done, first] = [0, { done: 0, reads: 0 }];
  const onBytes = (more: number): void => void (done += more);
  const takesLongReads = command === 'query';
  for await (const fragments of readLanes(input.lanes, { interleaved, onBytes, takesLongReads })) {
    // Files are read ahead of the batches, so reads per byte are measured from the end of the first
    // batch.
    if (large.reads === 0) first = { done, reads: readCount(fragments) };
    if (small.reads === 0 || done < SMALL_PREFIX_SHARE * bytes) small.add(fragments);
    large.add(fragments);
    if (done <= Math.max(bytes, 2 * first.done) || done === input.bytes) continue;
    const perByte = (large.reads - first.reads) / (done - first.done);
    return { small, large, reads: Math.max(large.reads, Math.round(perByte * input.bytes)) };
  }
  return { small, large, reads: large.reads };
}

/**
 * Estimates the one-thread time of the stages after the first, by timing both prefixes and
 * extrapolating to all the reads.
 */
async function timeLaterStages(
  job: PlanJob,
  { small, large, reads }: Awaited<ReturnType<typeof takePrefixes>>,
  { samples }: Input,
  scratch: string,
): Promise<{ calling: number; storing: number; warmUp: number; workersWarmUp: number }> {
  const time = (threads: number, prefix: Prefix): ReturnType<typeof timeAfterFirstStage> =>
    timeAfterFirstStage(trialOf(job, scratch, threads, prefix));
  const smallCold = await time(1, small);
  // The time to store counts depends on the library's size, not on the number of reads.
  if (job.command === 'count')
    return {
      calling: 0,
      storing: smallCold.wall * samples,
      warmUp: 0,
      workersWarmUp: 0,
    };
  const largeWarm = await time(1, large);
  const smallWarm = await time(1, small);
  // Workers take the parallel work, so what the main thread still does is the serial part.
  const largeWithWorkers = await time(2, large);
  const serialShare = Math.min(1, largeWithWorkers.main / largeWarm.wall);
  const all = extrapolate([small.reads, smallWarm.wall], [large.reads, largeWarm.wall], reads);
  return {
    calling: all * (1 - serialShare),
    storing: all * serialShare,
    warmUp: Math.max(0, smallCold.wall - smallWarm.wall),
    // Each new worker compiles the stage for itself, which delays it when all cores are busy.
    workersWarmUp: Math.max(0, largeWithWorkers.wall - largeWarm.wall / 2),
  };
}

async function measure(
  job: PlanJob,
  { sampleSeconds }: PlanOptions,
  scratch: string,
): Promise<Pick<Plan, 'bytes' | 'reads' | 'work' | 'local'>> {
  const input = await inputOf(job);
  const counts = threadCounts(threadCount(job.options));
  const report = (done: number): void =>
    job.options.onProgress?.({ stage: 'plan', done, total: counts.length + 2 });
  const trialSeconds = (expected: number): number =>
    sampleSeconds ??
    Math.min(
      TRIAL_LENGTH.maxSeconds,
      Math.max(TRIAL_LENGTH.minSeconds, TRIAL_LENGTH.share * expected),
    );

  const firstStages: FirstStageTiming[] = [];
  for (const threads of counts) {
    report(firstStages.length);
    firstStages.push(await timeFirstStage(trialOf(job, scratch, threads), trialSeconds));
  }
  report(counts.length);
  const [oneThread, allThreads] = [firstStages[0], firstStages[firstStages.length - 1]];
  const read = await timeFirstStage(
    readingTrial(job, input),
    (expected) => trialSeconds(expected) / 2,
  );
  const prefixes = await takePrefixes(
    job,
    input,
    job.command === 'query' ? oneThread.sampled : 0,
    scratch,
  );
  report(counts.length + 1);
  const later = await timeLaterStages(job, prefixes, input, scratch);

  // Only the first trial had to load and compile the code as a real run does, so its start-up time
  // is used.
  const startUp =
    performance.nodeTiming.bootstrapComplete / 1000 + oneThread.startUp + later.warmUp;
  const slowdown = ({ cpu }: FirstStageTiming): number =>
    oneThread.cpu > 0 ? Math.max(1, cpu / oneThread.cpu) : 1;
  const reading = read.wall;
  return {
    bytes: input.bytes,
    reads: prefixes.reads,
    work: {
      startUp,
      reading,
      // Waiting for a disk or the network takes no CPU.
      matching: Math.max(0, allThreads.cpu - Math.min(reading, read.cpu)),
      calling: later.calling * slowdown(allThreads),
      storing: later.storing,
    },
    local: counts.map((threads, i) => ({
      threads,
      seconds:
        startUp +
        (threads > 1 ? Math.max(0, later.workersWarmUp - later.warmUp) : 0) +
        firstStages[i].wall +
        laterStageSeconds(later, threads, slowdown(firstStages[i])),
    })),
  };
}

export async function plan(job: PlanJob, options: PlanOptions): Promise<Plan> {
  checkPlanOptions(options);
  const scratch = makeScratch();
  const measured = await measure(job, options, scratch).finally(() => removeScratch(scratch));
  const setUps = listSetUps(measured.work, options, threadCount(job.options));
  return {
    ...measured,
    setUps: usefulDoublings(setUps),
    ...advise(measured.local, setUps, options),
  };
}
