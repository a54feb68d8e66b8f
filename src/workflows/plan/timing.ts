// Clocks on a real job, read whenever it reports progress.
import { performance } from 'node:perf_hooks';
import { BandseqError } from '../../error.js';
import type { Progress } from '../../runtime/options.js';
import { extrapolate } from './model.js';

export type Trial = (onProgress: (progress: Progress) => void) => Promise<unknown>;

/** Seconds: on the wall, of CPU in all threads, and in which the main thread was busy. */
interface Clocks {
  wall: number;
  cpu: number;
  main: number;
}

/** The first stage of a job, extended to the whole input. */
export interface StreamTiming extends Clocks {
  /** Seconds before the first byte was read. */
  startUp: number;
  /** Bytes that the trial read. */
  sampled: number;
}

/** This share of a trial goes to compiling and to filling queues, so it sets no rate. */
const WARM_UP = 0.4;

function readClocks(): Clocks {
  const { user, system } = process.cpuUsage();
  return {
    wall: performance.now() / 1000,
    cpu: (user + system) / 1e6,
    main: performance.eventLoopUtilization().active / 1000,
  };
}

function eachClock(value: (clock: keyof Clocks) => number): Clocks {
  return { wall: value('wall'), cpu: value('cpu'), main: value('main') };
}

/**
 * Stops a job once it has read for `seconds(expected)`, where `expected` is the time that all of
 * its input seems to need; or once it has read all.
 */
export async function timeStream(
  trial: Trial,
  seconds: (expected: number) => number,
): Promise<StreamTiming> {
  const stop = new BandseqError('FAILED', 'the trial is over');
  const begun = readClocks();
  const marks: (Clocks & { done: number })[] = [];
  let [all, isOver] = [0, false];
  await trial(({ done, total = Infinity }) => {
    if (isOver) throw stop;
    const now = { ...readClocks(), done };
    marks.push(now);
    all = total;
    const spent = now.wall - marks[0].wall;
    isOver = done >= total || spent >= seconds((spent * total) / done);
    if (isOver) throw stop;
  }).catch((error: unknown) => {
    if (error !== stop) throw error;
  });
  const [first, last] = [marks[0], marks[marks.length - 1]];
  const warmAt = first.wall + WARM_UP * (last.wall - first.wall);
  const warm = marks.slice(0, -1).find(({ wall }) => wall >= warmAt) ?? first;
  return {
    ...eachClock(
      (clock) =>
        extrapolate([warm.done, warm[clock]], [last.done, last[clock]], all) - first[clock],
    ),
    startUp: first.wall - begun.wall,
    sampled: last.done,
  };
}

/** Runs a job to its end, and times what follows the reading of its last byte. */
export async function timeFinish(trial: Trial): Promise<Clocks> {
  let firstStage: string | undefined;
  let from = readClocks();
  await trial(({ stage }) => {
    if (stage === (firstStage ??= stage)) from = readClocks();
  });
  const to = readClocks();
  return eachClock((clock) => to[clock] - from[clock]);
}
