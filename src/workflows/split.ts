// Jobs whose tasks a batch scheduler runs.
import { resolve } from 'node:path';
import type { NetworkOptions, NetworkSummary } from '../analysis/network/options.js';
import { BandseqError, option } from '../error.js';
import type { CountOptions, CountSummary } from '../query/guides/options.js';
import type { QueryOptions, QuerySummary } from '../query/genome/options.js';
import { advanceSplitJob, type SavedJob, savedJob, type Waiting } from '../runtime/tasks.js';

interface Jobs {
  query: [QueryOptions, QuerySummary];
  count: [CountOptions, CountSummary];
  network: [NetworkOptions, NetworkSummary];
}

/** A command and its options, which must include `workDir`. */
export type SplitJob = {
  [Name in keyof Jobs]: { command: Name; options: Jobs[Name][0] };
}[keyof Jobs];

/** Tasks to run, or with none left the stored job's summary. */
export type SplitState =
  | Waiting
  | { [Name in keyof Jobs]: { tasks: 0; command: Name; summary: Jobs[Name][1] } }[keyof Jobs];

async function runJob({ command, options }: SplitJob): Promise<unknown> {
  if (command === 'network')
    return (await import('../analysis/network/network.js')).network({ ...options, split: true });
  if (command === 'query')
    return (await import('../query/genome/query.js')).query({ ...options, split: true });
  return (await import('../query/guides/count.js')).count({ ...options, split: true });
}

export async function split(job: SplitJob): Promise<SplitState> {
  const { workDir } = job.options;
  if (workDir === undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('split')} needs ${option('workDir')}, a folder that every node can reach`,
    );
  const state = await advanceSplitJob({ ...job, cwd: process.cwd() }, workDir, () => runJob(job));
  return 'result' in state
    ? ({ tasks: 0, command: job.command, summary: state.result } as SplitState)
    : state;
}

export async function merge(workDir: string): Promise<SplitState> {
  const { cwd, ...job } = savedJob(workDir) as SavedJob & SplitJob;
  if (cwd !== process.cwd())
    throw new BandseqError(
      'BAD_USAGE',
      `${workDir}: the job's paths count from ${cwd}; merge from there`,
    );
  try {
    return await split({
      ...job,
      options: { ...job.options, workDir: resolve(workDir) },
    } as SplitJob);
  } catch (error) {
    if (!(error instanceof BandseqError) || error.code !== 'EXISTS') throw error;
    throw new BandseqError(
      'EXISTS',
      `${error.template}, in the command that has ${option('split')}`,
    );
  }
}
