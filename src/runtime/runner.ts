import type { Resources, Stage } from './stage.js';

/** Records on their way from one stage to the next, grouped into numbered bins. */
export interface Shuffle {
  /** Records in each bin. */
  readonly counts: Float64Array;
  /** With a work folder: a digest that identifies the records, set once all have been added. */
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
  /** How many inputs a thread takes at once, for a stage whose `prepare` is slow. Default 1. */
  inputsPerBundle?: number;
  /** How many inputs one Spark or scheduler task should get, to repay its start-up. Default 1. */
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
