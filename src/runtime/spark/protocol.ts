// What the runner, the PySpark driver and an executor's Node process say to each other. Python
// moves stage files and never decodes one.
import { BandseqError } from '../../error.js';
import type { Failure } from '../messages.js';
import { decodeStageFile } from '../stage-file.js';

/** How an executor runs a stage. */
export interface StageHead {
  name: string;
  module: string;
  version: string;
  /** Where this machine has Node and executor-main.js; other nodes may have them there too. */
  node: string;
  entry: string;
  memory?: number;
  seconds: number;
  /** Where the nodes have each folder, or null to ship it. Executors fill those in. */
  folders: Record<string, string | null>;
  /** Shuffles, by number. */
  into?: number;
  from?: number;
}

/**
 * From the runner to the driver, as lines of JSON. Set-ups, inputs and outputs are files in a
 * folder that the two share, and whoever reads a file removes it.
 */
export type Order =
  /** `ranges` has, for each task that reads a shuffle, the bins [from, to) of each input. */
  | { do: 'start'; stage: number; head: StageHead; setup: string; ranges?: number[][][] }
  /** `task` counts through the whole job, and `position` within the stage. */
  | { do: 'run'; stage: number; task: number; position: number; inputs: string[]; outputs: string }
  | { do: 'end'; stage: number }
  | { do: 'drop'; shuffle: number }
  | { do: 'stop' };

/** From the driver to the runner. */
export type Notice =
  /** Each second: the cluster's cores, and whether any work is under way. */
  { slots: number; busy: boolean } | { task: number; error?: string } | { fatal: string };

/**
 * The JSON that opens a message to an executor's Node process. After `start` comes the set-up.
 * Otherwise come inputs, each followed by its bytes if the stage reads a shuffle.
 */
export interface RequestHead {
  start?: StageHead;
}

/**
 * The JSON that opens a reply. An input gets one for each of its runs, with the bins, offsets and
 * bytes, which stay in the cluster; and then one with a `Result`. A failure is the last reply to its
 * request.
 */
export interface ReplyHead {
  isRun?: true;
  failure?: Failure;
}

export interface Result {
  output: unknown;
  /** The records that its runs have in each bin. */
  tally?: { bins: Uint32Array; counts: Uint32Array };
}

export function decodeValue<Value>(bytes: Buffer): Value {
  const value = decodeStageFile<Value>(bytes);
  if (value !== undefined) return value;
  throw new BandseqError('FAILED', 'a chunk was damaged on its way through Spark; run again');
}
