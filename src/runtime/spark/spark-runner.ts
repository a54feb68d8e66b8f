import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { BandseqError, checkRange, fileError, option } from '../../error.js';
import { version } from '../../version.js';
import type { BinRange } from '../bins.js';
import { fromFailure } from '../messages.js';
import { MAX_SECONDS, memoryBudget, type RunOptions, timeoutSeconds } from '../options.js';
import type { Shuffle, ShuffleOptions, StageRun, StageRunner } from '../runner.js';
import { portableModule, type ShuffleInput, type Stage } from '../stage.js';
import { encodeStageFile } from '../stage-file.js';
import { evenBundles, growingBundles } from './bundles.js';
import { SparkDriver } from './driver.js';
import { readMessage } from './frames.js';
import { decodeValue, type ReplyHead, type Result, type StageHead } from './protocol.js';
import { submitArguments } from './submit.js';

const ENTRY = fileURLToPath(new URL('executor-main.js', import.meta.url));
/** Tasks in flight for each core. A queue keeps cores busy, and makes an elastic cluster grow. */
const TASKS_PER_SLOT = 2;

/** A shuffle whose records stay in the cluster. This process knows only their counts. */
interface SparkShuffle extends Shuffle {
  number: number;
}

/** An input in the driver's folder. */
interface SavedInput {
  file: string;
  bins?: BinRange;
}

interface SentTask {
  inputs: number;
  file: string;
  ended: Promise<() => void>;
}

/** Runs stages on a Spark cluster, one Spark job for each bundle of inputs. */
export class SparkRunner implements StageRunner {
  readonly threads = 0;
  readonly reused = 0;
  private readonly driver: SparkDriver;
  private readonly limits: Pick<StageHead, 'memory' | 'seconds'>;
  /** One counter gives ids to stages, shuffles, tasks and files. */
  private nextId = 0;

  constructor(
    private readonly options: RunOptions,
    master: string,
  ) {
    const { memory, sparkOption, sparkWait = 300 } = options;
    this.limits = { memory: memory && memoryBudget(options), seconds: timeoutSeconds(options) };
    this.driver = new SparkDriver(
      submitArguments(master, sparkOption),
      checkRange(option('sparkWait'), sparkWait, 1, Infinity),
    );
  }

  shuffle({ bins }: ShuffleOptions): SparkShuffle {
    const number = this.nextId++;
    const close = (): void => this.driver.send({ do: 'drop', shuffle: number });
    return { number, counts: new Float64Array(bins), close };
  }

  async *run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    run: StageRun<Setup, Input>,
  ): AsyncGenerator<Output> {
    if (run.from && run.into) throw new Error('on Spark, a stage reads a shuffle or feeds one');
    const { driver } = this;
    const { bundles, ranges } = await this.bundle(run);
    const number = this.nextId++;
    const setup = this.save({ setup: run.setup });
    driver.send({ do: 'start', stage: number, head: this.headOf(stage, run), setup, ranges });
    const pending: SentTask[] = [];
    const takeOldest = (): AsyncGenerator<Output> =>
      this.outputsOf<Output>(stage.name, pending.splice(0, 1)[0], run.into);
    try {
      let position = 0;
      for await (const bundle of bundles) {
        pending.push(this.submit(number, position++, bundle));
        while (pending.length > TASKS_PER_SLOT * driver.slots) yield* takeOldest();
      }
      while (pending.length > 0) yield* takeOldest();
    } finally {
      driver.send({ do: 'end', stage: number });
    }
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private headOf(
    stage: { name: string; module: string; runsJobs?: boolean },
    { folders = [], into, from }: StageRun<unknown, unknown>,
  ): StageHead {
    return {
      name: stage.name,
      module: portableModule(stage),
      version,
      node: process.execPath,
      entry: ENTRY,
      ...this.limits,
      ...(stage.runsJobs && { seconds: MAX_SECONDS }),
      folders: Object.fromEntries(folders.map((path) => [path, this.options.sparkIndex ?? null])),
      into: (into as SparkShuffle | undefined)?.number,
      from: (from as SparkShuffle | undefined)?.number,
    };
  }

  /** Tasks start while inputs are still made, unless a shuffle or `partitions` needs them all first. */
  private async bundle(run: StageRun<unknown, unknown>): Promise<{
    bundles: AsyncIterable<SavedInput[]> | SavedInput[][];
    ranges?: number[][][];
  }> {
    const { partitions } = this.options;
    const { from, inputsPerProcess = 1 } = run;
    if (!from && partitions === undefined)
      return { bundles: growingBundles(this.saveInputs(run), inputsPerProcess) };
    const inputs: SavedInput[] = [];
    for await (const input of this.saveInputs(run)) inputs.push(input);
    const bundles = evenBundles(inputs, inputsPerProcess, partitions);
    const rangeOf = ({ bins }: SavedInput): number[] => (bins ? [bins.from, bins.to] : []);
    return { bundles, ranges: from && bundles.map((bundle) => bundle.map(rangeOf)) };
  }

  private async *saveInputs({
    inputs,
    from,
  }: StageRun<unknown, unknown>): AsyncGenerator<SavedInput> {
    for await (const input of inputs) {
      if (this.driver.failure) throw this.driver.failure;
      yield { file: this.save(input), bins: from && (input as ShuffleInput).bins };
      // Lets the driver's notices and signal handlers run between inputs.
      await setImmediate();
    }
  }

  private save(value: unknown): string {
    const file = String(this.nextId++);
    try {
      writeFileSync(join(this.driver.folder, file), encodeStageFile(value));
    } catch (error) {
      throw fileError(this.driver.folder, error, 'FAILED');
    }
    return file;
  }

  private submit(stage: number, position: number, bundle: SavedInput[]): SentTask {
    const task = this.nextId++;
    const [inputs, outputs] = [bundle.map(({ file }) => file), String(task)];
    const ended = this.driver.run({ do: 'run', stage, task, position, inputs, outputs });
    return { inputs: inputs.length, file: join(this.driver.folder, outputs), ended };
  }

  private async *outputsOf<Output>(
    stage: string,
    { inputs, file, ended }: SentTask,
    into?: Shuffle,
  ): AsyncGenerator<Output> {
    (await ended)();
    const descriptor = openSync(file, 'r');
    try {
      for (let done = 0; done < inputs; done++) {
        const [head, result] = readMessage(descriptor) ?? [];
        if (!head) throw new BandseqError('FAILED', `the ${stage} stage lost a chunk on Spark`);
        const { failure } = JSON.parse(head.toString()) as ReplyHead;
        if (failure) throw fromFailure(stage, failure);
        const { output, tally } = decodeValue<Result>(result);
        if (into && tally) tally.bins.forEach((bin, i) => (into.counts[bin] += tally.counts[i]));
        yield output as Output;
      }
    } finally {
      closeSync(descriptor);
      rmSync(file, { force: true });
    }
  }
}
