import { BinStore } from './bin-store.js';
import { InlineExecutor } from './inline.js';
import { type RunOptions, threadCount, timeoutSeconds } from './options.js';
import type { Shuffle, ShuffleOptions, StageRun, StageRunner } from './runner.js';
import type { ShuffleInput, ShuffleOutput, Stage } from './stage.js';
import { type Executor, ThreadPool } from './thread-pool.js';

/** Tasks in flight for each worker. This bounds the memory that inputs and outputs hold. */
const TASKS_AHEAD = 6;
/** The same for inputs from a shuffle and outputs of whole jobs, which are several times larger. */
const LARGE_TASKS_AHEAD = 2;

/** Adds to an input the records of its bins, if the stage reads a shuffle. */
export function attachShuffleBytes<Input>(input: Input, from?: Shuffle): Input {
  return from ? { ...input, bytes: (from as BinStore).read((input as ShuffleInput).bins) } : input;
}

/** Adds the records of an output to the shuffle, if there is one, and returns the rest of it. */
export function moveRunToShuffle<Output>(output: Output, into?: Shuffle): Output {
  if (!into) return output;
  const { run, ...rest } = output as ShuffleOutput;
  if (run) (into as BinStore).add(run);
  return rest as Output;
}

function locateShuffleBytes<Input>(input: Input, from?: Shuffle): Input {
  if (!from) return input;
  return { ...input, located: (from as BinStore).locate((input as ShuffleInput).bins) };
}

/** As `moveRunToShuffle`, but a spill is written while the stage goes on. */
async function moveRunInBackground<Output>(output: Output, into?: Shuffle): Promise<Output> {
  if (!into) return output;
  const { run, ...rest } = output as ShuffleOutput;
  if (run) await (into as BinStore).addInBackground(run);
  return rest as Output;
}

async function* bundles<Input>(
  inputs: Iterable<Input> | AsyncIterable<Input>,
  size: number,
): AsyncGenerator<Input[]> {
  const bundle: Input[] = [];
  for await (const input of inputs) if (bundle.push(input) === size) yield bundle.splice(0);
  if (bundle.length > 0) yield bundle;
}

/** Runs stages on worker threads, or with one thread in the caller's own. */
export class LocalRunner implements StageRunner {
  readonly threads: number;
  reused = 0;
  protected readonly executor: Executor;

  constructor(options: RunOptions) {
    this.threads = threadCount(options);
    const seconds = timeoutSeconds(options);
    this.executor =
      this.threads > 1 ? new ThreadPool(this.threads, seconds) : new InlineExecutor(seconds);
  }

  shuffle({ bins, memory, folder }: ShuffleOptions): Shuffle {
    return new BinStore(bins, memory, folder);
  }

  run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    run: StageRun<Setup, Input>,
  ): AsyncGenerator<Output> {
    return this.runInOrder(stage, run, (inputs) => this.execute(inputs, run));
  }

  async close(): Promise<void> {
    await this.executor.close();
  }

  protected execute<Input, Output>(
    inputs: Input[],
    { from }: StageRun<unknown, Input>,
  ): Promise<Output[]> {
    return this.executor.submit(inputs.map((input) => locateShuffleBytes(input, from))) as Promise<
      Output[]
    >;
  }

  /** Keeps the threads fed with bundles of inputs, which `complete` turns into outputs. */
  protected async *runInOrder<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    { setup, inputs, resources = {}, inputsPerBundle = 1, into, from }: StageRun<Setup, Input>,
    complete: (inputs: Input[]) => Promise<Output[]>,
  ): AsyncGenerator<Output> {
    this.executor.start(stage.name, stage.module, setup, resources, stage.runsJobs);
    const ahead =
      this.threads === 1
        ? 1
        : inputsPerBundle > 1
          ? this.threads + 1
          : (from || stage.runsJobs ? LARGE_TASKS_AHEAD : TASKS_AHEAD) * this.threads;
    const pending: Promise<Output[]>[] = [];
    async function* takeOldest(): AsyncGenerator<Output> {
      for (const output of await pending.splice(0, 1)[0]) yield moveRunInBackground(output, into);
    }
    try {
      for await (const bundle of bundles(inputs, inputsPerBundle)) {
        pending.push(complete(bundle));
        // A failure is thrown in input order by `takeOldest`, so it must not count as unhandled now.
        pending[pending.length - 1].catch(() => undefined);
        if (pending.length >= ahead) yield* takeOldest();
      }
      while (pending.length > 0) yield* takeOldest();
    } finally {
      await (into as BinStore | undefined)?.finishWriting();
    }
  }
}
