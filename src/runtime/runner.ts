import type { Resources, Stage } from './stage.js';

/** Records on their way from one stage to the next. */
export interface Shuffle {
  /** Records in each bin. */
  readonly counts: Float64Array;
  /** With a work folder, names the content once it is whole. */
  id?: string;
  close(): void;
}

export interface ShuffleOptions {
  bins: number;
  /** Bytes that this process may hold, and where it spills the rest. */
  memory: number;
  folder: string;
}

/** One run of a stage over its inputs. */
export interface StageRun<Setup, Input> {
  setup: Setup;
  inputs: Iterable<Input> | AsyncIterable<Input>;
  /** Plain data that changes whenever the inputs would. With it, a rerun need not make them again. */
  source?: unknown;
  /** For tasks on this process's threads. */
  resources?: Resources;
  /** Inputs that a thread takes together, where preparing for them is dear. Default 1. */
  together?: number;
  /** Inputs that are worth starting a process for. Default 1. */
  inputsPerProcess?: number;
  /** Folders that the set-up names and tasks read. */
  folders?: string[];
  /** Outputs are `ShuffleOutput`s, whose runs go here. */
  into?: Shuffle;
  /** Inputs are `ShuffleInput`s, whose bytes come from here. */
  from?: Shuffle;
}

/** Runs stages: on threads, as separate commands, or on Spark. */
export interface StageRunner {
  /** Threads of this process that run tasks; 0 if other processes do. */
  readonly threads: number;
  /** Inputs whose output an earlier run had left. */
  readonly reused: number;
  shuffle(options: ShuffleOptions): Shuffle;
  /** Yields each input's output, in the order of the inputs. */
  run<Setup, Input, Output>(
    stage: Stage<Setup, Input, Output>,
    run: StageRun<Setup, Input>,
  ): AsyncGenerator<Output>;
  close(): Promise<void>;
}
