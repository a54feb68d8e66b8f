import { join } from 'node:path';
import { version } from '../version.js';
import { Checkpoints } from './checkpoints.js';
import { LocalRunner, attachShuffleBytes, moveRunToShuffle } from './local-runner.js';
import { type RunOptions, timeoutSeconds } from './options.js';
import type { StageRun } from './runner.js';
import { portableModule, type Stage } from './stage.js';
import { TASKS_FILE, type TaskList, TasksWaiting } from './tasks.js';
import { LostFileError, WorkDir } from './work-dir.js';

/** Slurm's usual limit on the size of a job array. */
const MAX_TASKS = 1000;

async function* skipFirst<Input>(
  skipped: number,
  inputs: Iterable<Input> | AsyncIterable<Input>,
): AsyncGenerator<Input> {
  for await (const input of inputs) if (skipped-- <= 0) yield input;
}

/** Keeps each output in a work folder, and runs only the inputs that have none. */
export class ResumingRunner extends LocalRunner {
  protected readonly files: WorkDir;

  constructor(
    protected readonly options: RunOptions,
    folder: string,
  ) {
    super(options);
    this.files = new WorkDir(folder);
  }

  override async *run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    run: StageRun<Setup, Input>,
  ): AsyncGenerator<Output> {
    const saved = new Checkpoints(this.files, stage.name, run);
    const keysLoaded = saved.loadKeys('.out');
    const replayed = yield* this.replayIntact<Output>(saved.keys, run);
    if (!keysLoaded || replayed < saved.keys.length) {
      saved.keys.length = replayed;
      yield* this.runInOrder(stage, { ...run, inputs: skipFirst(replayed, run.inputs) }, (inputs) =>
        this.complete<Input, Output>(saved, inputs, run),
      );
    }
    const id = saved.saveKeys();
    if (run.into) run.into.id = id;
  }

  override async close(): Promise<void> {
    await super.close();
    this.files.close();
  }

  /** Yields every key's output, or throws `LostFileError`. */
  protected *replay<Output>(
    { keys }: Checkpoints,
    run: StageRun<unknown, unknown>,
  ): Generator<Output> {
    const replayed = yield* this.replayIntact<Output>(keys, run);
    if (replayed === keys.length) return;
    // Reading removes the other damaged files, so one more run mends them all.
    for (const key of keys.slice(replayed + 1)) this.files.read(`${key}.out`);
    throw new LostFileError(join(this.files.folder, `${keys[replayed]}.out`));
  }

  /** Yields outputs up to the first that is damaged, and returns their number. */
  private *replayIntact<Output>(
    keys: string[],
    { into }: StageRun<unknown, unknown>,
  ): Generator<Output, number> {
    for (const [replayed, key] of keys.entries()) {
      const output = this.files.read<Output>(`${key}.out`);
      if (output === undefined) return replayed;
      this.reused++;
      yield moveRunToShuffle(output, into);
    }
    return keys.length;
  }

  private async complete<Input, Output>(
    saved: Checkpoints,
    inputs: Input[],
    run: StageRun<unknown, Input>,
  ): Promise<Output[]> {
    const names = inputs.map((input) => `${saved.add(input)}.out`);
    const outputs = names.map((name) => this.files.read<Output>(name));
    const missing = [...inputs.keys()].filter((i) => outputs[i] === undefined);
    this.reused += inputs.length - missing.length;
    const made =
      missing.length === 0
        ? []
        : await this.execute<Input, Output>(
            missing.map((i) => inputs[i]),
            run,
          );
    for (const [at, i] of missing.entries()) this.files.write(names[i], (outputs[i] = made[at]));
    return outputs as Output[];
  }
}

/** Runs no task itself: at the first stage with work left, it lists the tasks and stops the job. */
export class SplittingRunner extends ResumingRunner {
  override readonly threads = 0;

  constructor(options: RunOptions, folder: string) {
    super({ ...options, threads: 1 }, folder);
  }

  override async *run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    run: StageRun<Setup, Input>,
  ): AsyncGenerator<Output> {
    const { files } = this;
    const saved = new Checkpoints(files, stage.name, run);
    if (!saved.loadKeys('.out', '.in')) {
      for await (const input of run.inputs) {
        const key = saved.add(input);
        if (!files.has(`${key}.out`) && !files.has(`${key}.in`))
          files.write(`${key}.in`, attachShuffleBytes(input, run.from));
      }
    }
    const id = saved.saveKeys();
    if (run.into) run.into.id = id;
    const waiting = [...new Set(saved.keys)].filter((key) => !files.has(`${key}.out`));
    if (waiting.length === 0) return yield* this.replay<Output>(saved, run);

    const defaultCount = Math.min(
      MAX_TASKS,
      Math.ceil(waiting.length / (run.inputsPerProcess ?? 1)),
    );
    const count = Math.min(waiting.length, this.options.partitions ?? defaultCount);
    const firstOf = (task: number): number => Math.floor((task * waiting.length) / count);
    const tasks = Array.from({ length: count }, (_, task) =>
      waiting.slice(firstOf(task), firstOf(task + 1)),
    );
    files.write(TASKS_FILE, {
      version,
      stage: stage.name,
      module: portableModule(stage),
      setup: run.setup,
      tasks,
      limits: { memory: this.options.memory, taskTimeout: timeoutSeconds(this.options) },
    } satisfies TaskList);
    throw new TasksWaiting({ stage: stage.name, tasks: count });
  }
}
