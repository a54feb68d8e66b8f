import { transferableBuffers, freeBuffers } from '../system/buffers.js';
import type { BinnedRun, BinRange } from './bins.js';
import { gatherRecords, type LocatedRecords } from './located-records.js';

export interface Task<Input, Output> {
  /** The task takes an input's `located` records as well as its `bytes`, to spare a copy. */
  gathersRecords?: boolean;
  /** Its output depends on the set-up and the input, and on nothing else. */
  (input: Input): Output | Promise<Output>;
  /** Loads the data for as many of the leading inputs as fit, and returns how many that is. */
  prepare?(inputs: Input[]): Promise<number>;
}

/** What a task may use of its machine. Results never depend on it. */
export interface Resources {
  /** Bytes for what the stage loads, if there is a limit. */
  memory?: number;
  /** What the caller has loaded already. Only threads of its own process get this. */
  loaded?: unknown;
  /** Where this machine has the folders of the run, if that is somewhere else. */
  folders?: Record<string, string>;
  /** Only on Spark: adds to the stage's shuffle at once, for a task with too many records to return. */
  addRun?: (run: BinnedRun) => void;
}

/**
 * A pure step of a job. Its module exports it as `stage`, so any thread or process can load it.
 * Set-up, inputs and outputs are plain data. The buffers of an input or output are transferred, not
 * copied, so the sender must not use them again.
 */
export interface Stage<Setup, Input, Output> {
  name: string;
  /** The module's `import.meta.url`. */
  module: string;
  /**
   * Each task is a whole job, which runs stages of its own and holds their chunks to the time
   * limit. So the task itself has no limit, and is never queued behind another.
   */
  runsJobs?: boolean;
  start(setup: Setup, resources: Resources): Task<Input, Output> | Promise<Task<Input, Output>>;
}

/** An output that feeds a shuffle. The runner takes `run` out of it. */
export interface ShuffleOutput {
  run?: BinnedRun;
}

/** An input that a shuffle feeds. The runner adds the `bytes` of its bins, and maybe of a few more. */
export interface ShuffleInput {
  bins: BinRange;
  bytes?: Uint8Array;
  /** In place of `bytes`, on the way to a thread of this process, which then reads them itself. */
  located?: LocatedRecords;
}

function withRecords<Input>(input: Input): Input {
  if (!(input as ShuffleInput | undefined)?.located) return input;
  const { located, ...rest } = input as Required<ShuffleInput>;
  return { ...rest, bytes: gatherRecords(located) } as Input;
}

const ROOT = new URL('..', import.meta.url).href;

/** A stage's module as any installation of this version can find it. */
export function portableModule({ module }: { module: string }): string {
  return module.startsWith(ROOT) ? module.slice(ROOT.length) : module;
}

/** The bundler recognises an import of this form, and so includes all the package's own stages. */
function importStage(module: string): Promise<{ stage: Stage<unknown, unknown, unknown> }> {
  const own = /^([\w/-]+)-stage\.js$/.exec(portableModule({ module }));
  return own ? import(`../${own[1]}-stage.js`) : import(module);
}

export async function startStage(
  module: string,
  setup: unknown,
  resources: Resources,
): Promise<Task<unknown, unknown>> {
  return (await importStage(module)).stage.start(setup, resources);
}

/** Runs a task on inputs, and frees each as soon as it is used. `call` wraps each call of the task. */
export async function* runTask<Input, Output>(
  task: Task<Input, Output>,
  inputs: Input[],
  call = (work: () => Output | Promise<Output>): Output | Promise<Output> => work(),
): AsyncGenerator<Output> {
  for (let done = 0, prepared = 0; done < inputs.length; done++) {
    if (done === prepared) prepared += (await task.prepare?.(inputs.slice(done))) ?? inputs.length;
    const input = task.gathersRecords ? inputs[done] : withRecords(inputs[done]);
    const output = await call(() => task(input));
    const kept = transferableBuffers(output);
    freeBuffers(
      [...transferableBuffers([inputs[done], input])].filter((buffer) => !kept.has(buffer)),
    );
    yield output;
  }
}
