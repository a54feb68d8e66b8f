// A split job: its tasks are run by separate commands, and merging runs the job again.
import { resolve } from 'node:path';
import { BandseqError, checkInteger } from '../error.js';
import { version } from '../version.js';
import { InlineExecutor } from './inline.js';
import { memoryBudget, type RunOptions, timeoutSeconds } from './options.js';
import { WorkDir } from './work-dir.js';

export const TASKS_FILE = 'tasks';
const JOB_FILE = 'job';
/** Inputs that a task holds in memory at once. */
const INPUTS_AT_ONCE = 16;

export interface TaskList {
  version: string;
  stage: string;
  module: string;
  setup: unknown;
  /** Each task's keys. */
  tasks: string[][];
}

/** Tasks 1 to `tasks` must be run before the job can go on. */
export interface Waiting {
  stage: string;
  tasks: number;
}

export interface TaskOptions extends Pick<RunOptions, 'memory' | 'taskTimeout'> {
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

/** Unwinds a split job from the stage that has work left. */
export class TasksWaiting extends Error {
  constructor(readonly waiting: Waiting) {
    super(`the ${waiting.stage} stage waits for ${waiting.tasks} tasks`);
  }
}

function noJob(folder: string): BandseqError {
  return new BandseqError(
    'BAD_INPUT',
    `${folder}: holds no split job; start one with --work-dir and --split`,
  );
}

/** Runs a job as far as it can go without other processes. */
export async function advance<Result>(
  job: SavedJob,
  workDir: string,
  run: () => Promise<Result>,
): Promise<Waiting | { result: Result }> {
  const files = new WorkDir(resolve(workDir));
  try {
    files.write(JOB_FILE, JSON.stringify(job));
    const result = await run();
    files.remove(TASKS_FILE);
    return { result };
  } catch (error) {
    if (error instanceof TasksWaiting) return error.waiting;
    throw error;
  } finally {
    files.close();
  }
}

export function savedJob(workDir: string): SavedJob {
  const text = new WorkDir(workDir).read<string>(JOB_FILE);
  if (text === undefined) throw noJob(workDir);
  return JSON.parse(text) as SavedJob;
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
  const executor = new InlineExecutor(timeoutSeconds(options));
  executor.start(list.stage, list.module, list.setup, { memory: memoryBudget(options) });
  try {
    for (let at = 0; at < keys.length; at += INPUTS_AT_ONCE) {
      const loaded = keys
        .slice(at, at + INPUTS_AT_ONCE)
        .map((key) => ({ key, input: files.read(`${key}.in`) }));
      // An input is gone if a twin of this task has finished it, or if it was damaged; merge tells which.
      const todo = loaded.filter(({ input }) => input !== undefined);
      let done = 0;
      for await (const output of executor.each(todo.map(({ input }) => input))) {
        files.write(`${todo[done].key}.out`, output);
        files.remove(`${todo[done++].key}.in`);
      }
    }
    return { stage: list.stage, chunks: keys.length };
  } finally {
    files.close();
  }
}
