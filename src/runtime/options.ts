import { availableParallelism, totalmem } from 'node:os';
import { checkInteger, checkRange, option } from '../error.js';

export interface Progress {
  stage: string;
  done: number;
  /** Missing when the input is a pipe. */
  total?: number;
}

/** How a job runs. Results never depend on these. */
export interface RunOptions {
  /** Default: all cores. */
  threads?: number;
  /** Bytes for data, beside about 200 MB for Node itself. Default: half of the machine's. */
  memory?: number;
  /** A folder that keeps finished chunks, so that a rerun does only the rest. */
  workDir?: string;
  /** @internal Set by `split`: leave the tasks in `workDir` for other processes. */
  split?: boolean;
  /** The Spark master to run stages on, such as `spark://host:7077`, `yarn` or `local[4]`. */
  spark?: string;
  /** Options of spark-submit and Spark properties, each as `name=value`. */
  sparkOption?: string[];
  /** Where every Spark node has the index. Default: it is shipped to them. */
  sparkIndex?: string;
  /** Seconds for which Spark may run no task before the job fails. Default 300. */
  sparkWait?: number;
  /** Tasks for each stage, when other processes run them. */
  partitions?: number;
  /** Seconds after which one chunk is taken to be stuck. Default 3600. */
  taskTimeout?: number;
  onProgress?: (progress: Progress) => void;
  /** @internal Told when the job takes a slower way than it might. That is no doubt about results. */
  onNotice?: (message: string) => void;
}

const MAX_THREADS = 256;
const MIN_MEMORY_BYTES = 32e6;
/** The longest that a timer can wait. */
export const MAX_SECONDS = 2e6;

export function threadCount({ threads }: RunOptions): number {
  return checkInteger(
    option('threads'),
    threads ?? Math.min(availableParallelism(), MAX_THREADS),
    1,
    MAX_THREADS,
  );
}

/** A container's limit counts as the machine's memory. */
export function memoryBudget({ memory }: RunOptions): number {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return checkRange(
    `${option('memory')}, in bytes,`,
    memory ?? machine / 2,
    MIN_MEMORY_BYTES,
    Infinity,
  );
}

export function timeoutSeconds({ taskTimeout = 3600 }: RunOptions): number {
  return checkRange(option('taskTimeout'), taskTimeout, 0.01, MAX_SECONDS);
}
