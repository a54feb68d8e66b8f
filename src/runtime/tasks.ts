// A split job: its tasks are run by separate commands, and merging runs the job again.
import { resolve } from 'node:path';
import { transferableBuffers } from '../system/buffers.js';
import { BandseqError, checkInteger, option } from '../error.js';
import { version } from '../version.js';
import { InlineExecutor } from './inline.js';
import { memoryBudget, type RunOptions, timeoutSeconds } from './options.js';
import { LostFileError, WorkDir } from './work-dir.js';

// `WorkDir` removes a file that does not decode, so these must be names that no user's file has.
export const TASKS_FILE = 'split-tasks.bandseq';
const JOB_FILE = 'split-job.bandseq';

/** A task loads inputs until they fill this much, or this share of its memory. */
const INPUT_BYTES = 128e6;
const INPUT_SHARE = 0.2;

type Limits = Pick<RunOptions, 'memory' | 'taskTimeout'>;

export interface TaskList {
  version: string;
  stage: string;
  module: string;
  setup: unknown;
  /** Each task's keys. */
  tasks: string[][];
  /** The limits of the job, which apply to a task that is run without its own. */
  limits?: Limits;
}

/** Tasks 1 to `tasks` must be run before the job can go on. */
export interface Waiting {
  stage: string;
  tasks: number;
}

export interface TaskOptions extends Limits {
  workDir: string;
  /** From 1. */
  task: number;
}

/** A split job as it was given. Its paths count from `cwd`. */
export interface SavedJob {
  command: string;
  options: object;
  cwd: string;
}

/** Thrown to stop a split job at the first stage that has work left. It is not a failure. */
export class TasksWaiting extends Error {
  constructor(readonly waiting: Waiting) {
    super(`the ${waiting.stage} stage waits for ${waiting.tasks} tasks`);
  }
}

function noJob(folder: string): BandseqError {
  return new BandseqError(
    'BAD_INPUT',
    `${folder}: holds no split job; start one with ${option('workDir')} and ${option('split')}`,
  );
}

/** A run that finds damaged outputs removes them, and the next lists them as tasks. */
async function runUntilWaiting<Result>(
  run: () => Promise<Result>,
  lost = new Set<string>(),
): Promise<Waiting | { result: Result }> {
  try {
    return { result: await run() };
  } catch (error) {
    if (error instanceof TasksWaiting) return error.waiting;
    if (!(error instanceof LostFileError) || lost.has(error.message)) throw error;
    return runUntilWaiting(run, lost.add(error.message));
  }
}

/** Runs a job as far as it can go without other processes. */
export async function advanceSplitJob<Result>(
  job: SavedJob,
  workDir: string,
  run: () => Promise<Result>,
): Promise<Waiting | { result: Result }> {
  const files = new WorkDir(resolve(workDir));
  try {
    const state = await runUntilWaiting(run);
    // Saved last, so that a job that cannot start does not replace one that is under way.
    files.write(JOB_FILE, JSON.stringify(job));
    return state;
  } finally {
    files.close();
  }
}

export function savedJob(workDir: string): SavedJob {
  const text = new WorkDir(workDir).read<string>(JOB_FILE);
  if (text === undefined) throw noJob(workDir);
  return JSON.parse(text) as SavedJob;
}

/** Takes keys off the front of a list, with their inputs, until those fill `bytes`. */
function takeInputs(files: WorkDir, keys: string[], bytes: number): Map<string, unknown> {
  const inputs = new Map<string, unknown>();
  while (keys.length > 0 && bytes > 0) {
    const [key] = keys.splice(0, 1);
    // An input is gone if another run of this task has finished it, or if it was damaged. The next
    // merge finds out which, and lists it again if need be.
    const input = files.read(`${key}.in`);
    if (input !== undefined) inputs.set(key, input);
    for (const buffer of transferableBuffers(input)) bytes -= buffer.byteLength;
  }
  return inputs;
}

/** Runs one task of a split job. Running it again, or twice at once, does no harm. */
export async function runListedTask(
  options: TaskOptions,
): Promise<{ stage: string; chunks: number }> {
  const files = new WorkDir(options.workDir);
  const list = files.read<TaskList>(TASKS_FILE);
  if (!list) throw noJob(options.workDir);
  if (list.version !== version)
    throw new BandseqError(
      'FAILED',
      `${options.workDir}: was split by bandseq ${list.version}, and this is ${version}; use one version on all nodes`,
    );
  const keys = list.tasks[
    checkInteger('the task number', options.task, 1, list.tasks.length) - 1
  ].filter((key) => !files.has(`${key}.out`));
  const { memory = list.limits?.memory, taskTimeout = list.limits?.taskTimeout } = options;
  const budget = memoryBudget({ memory });
  const inputBytes = Math.min(INPUT_BYTES, INPUT_SHARE * budget);
  const executor = new InlineExecutor(timeoutSeconds({ taskTimeout }));
  let chunks = 0;
  try {
    if (keys.length > 0)
      executor.start(list.stage, list.module, list.setup, { memory: budget - inputBytes });
    while (keys.length > 0) {
      const inputs = takeInputs(files, keys, inputBytes);
      const taken = inputs.keys();
      for await (const output of executor.each([...inputs.values()])) {
        const key = taken.next().value;
        files.write(`${key}.out`, output);
        files.remove(`${key}.in`);
        chunks++;
      }
    }
    return { stage: list.stage, chunks };
  } finally {
    files.close();
  }
}
