import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { checkInteger } from '../error.js';
import type { Inputs, Stage } from './stage.js';
import { ThreadPool } from './thread-pool.js';

export interface Progress {
  stage: string;
  done: number;
  /** Missing when the input is a pipe. */
  total?: number;
}

export interface RunOptions {
  /** Default: all cores. Results do not depend on it. */
  threads?: number;
  onProgress?: (progress: Progress) => void;
}

const MAX_THREADS = 256;
/** Tasks in flight for each thread. This bounds the memory that inputs and outputs hold. */
const TASKS_AHEAD = 3;

/** Runs stages on worker threads, or with one thread in the caller's own. */
export class StageRunner {
  readonly threads: number;
  private readonly pool?: ThreadPool;

  constructor({ threads = Math.min(availableParallelism(), MAX_THREADS) }: RunOptions) {
    this.threads = checkInteger('--threads', threads, 1, MAX_THREADS);
    if (threads > 1) this.pool = new ThreadPool(threads);
  }

  /** Yields each input's output, in the order of the inputs. */
  async *run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    setup: Setup,
    inputs: Inputs<Input>,
  ): AsyncGenerator<Output> {
    const { pool } = this;
    if (!pool) {
      const task = await stage.start(setup);
      for await (const input of inputs) {
        yield await task(input);
        // Lets signals and timers be heard between tasks.
        await setImmediate();
      }
      return;
    }
    pool.start(stage.name, stage.module, setup);
    const pending: Promise<Output>[] = [];
    for await (const input of inputs) {
      const output = pool.submit(input) as Promise<Output>;
      // A failure is thrown when its turn comes.
      output.catch(() => undefined);
      pending.push(output);
      if (pending.length >= TASKS_AHEAD * this.threads) yield await pending.splice(0, 1)[0];
    }
    for (const output of pending) yield await output;
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }
}

/** Starts a runner for the length of `use`. */
export async function withRunner<Result>(
  options: RunOptions,
  use: (runner: StageRunner) => Promise<Result>,
): Promise<Result> {
  const runner = new StageRunner(options);
  try {
    return await use(runner);
  } finally {
    await runner.close();
  }
}
