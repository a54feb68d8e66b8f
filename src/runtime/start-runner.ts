// Chooses the runner that a job's options ask for.
import { BandseqError, checkInteger, option } from '../error.js';
import { LocalRunner } from './local-runner.js';
import type { RunOptions } from './options.js';
import type { StageRunner } from './runner.js';

async function startRunner(options: RunOptions): Promise<StageRunner> {
  const { workDir, split, spark, partitions } = options;
  if (partitions !== undefined) checkInteger(option('partitions'), partitions, 1);
  if (spark !== undefined) {
    if (workDir !== undefined || split)
      throw new BandseqError(
        'BAD_USAGE',
        `${option('spark')} cannot go with ${option('workDir')} or ${option('split')}; Spark keeps and retries the tasks itself`,
      );
    const { SparkRunner } = await import('./spark/spark-runner.js');
    return new SparkRunner(options, spark);
  }
  if ((options.sparkOption ?? options.sparkIndex ?? options.sparkWait) !== undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('sparkOption')}, ${option('sparkIndex')} and ${option('sparkWait')} need ${option('spark')}`,
    );
  if (workDir === undefined) return new LocalRunner(options);
  const { ResumingRunner, SplittingRunner } = await import('./resume.js');
  return new (split ? SplittingRunner : ResumingRunner)(options, workDir);
}

/** Starts a runner for the length of `use`. */
export async function withRunner<Result>(
  options: RunOptions,
  use: (runner: StageRunner) => Promise<Result>,
): Promise<Result> {
  const runner = await startRunner(options);
  try {
    return await use(runner);
  } finally {
    await runner.close();
  }
}
