// Times a real job, by reading the clocks whenever it reports progress.
import { performance } from 'node:perf_hooks';
import { BandseqError } from '../../error.js';
import type { Progress } from '../../runtime/options.js';
import { extrapolate } from './model.js';

export type Trial = (onProgress: (progress: Progress) => void) => Promise<unknown>;

/**
 * In seconds: elapsed time, CPU time of all threads, and the time for which the main thread was
 * busy.
 */
interface Clocks {
  wall: number;
  cpu: number;
  main: number;
}

/** The first stage of a job, extended to the whole input. */
export interface FirstStageTiming extends Clocks {
  /** Seconds before the first byte was read. */
  startUp: number;
  /** Bytes that the trial read. */
  sampled: number;
}

/**
 * The first part of a trial goes to compiling and to filling queues, so this share is left out of
 * the rate.
 */
const WARM_UP_SHARE = 0.4;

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
 * Times the first stage and extrapolates to the whole input. The job is stopped when it has read
 * everything, or after `seconds(expected)`, where `expected` is the current estimate for the whole
 * input.
 */
export async function timeFirstStage(
  trial: Trial,
  seconds: (expected: number) => number,
): Promise<FirstStageTiming> {
  const stop = new BandseqError('FAILED', 'the trial is over');
  const begun = readClocks();
  const readings: (Clocks & { done: number })[] = [];
  let [totalBytes, isOver] = [0, false];
  await trial(({ done, total = Infinity }) => {
    if (isOver) throw stop;
    const now = { ...readClocks(), done };
    readings.push(now);
    totalBytes = total;
    const spent = now.wall - readings[0].wall;
    isOver = done >= total || spent >= seconds((spent * total) / done);
    if (isOver) throw stop;
  }).catch((error: unknown) => {
    if (error !== stop) throw error;
  });
  const [first, last] = [readings[0], readings[readings.length - 1]];
  const warmAt = first.wall + WARM_UP_SHARE * (last.wall - first.wall);
  const warm = readings.slice(0, -1).find(({ wall }) => wall >= warmAt) ?? first;
  return {
    ...eachClock(
      (clock) =>
        extrapolate([warm.done, warm[clock]], [last.done, last[clock]], totalBytes) - first[clock],
    ),
    startUp: first.wall - begun.wall,
    sampled: last.done,
  };
}

/** Runs a job to its end, and times what follows the reading of its last byte. */
export async function timeAfterFirstStage(trial: Trial): Promise<Clocks> {
  let firstStage: string | undefined;
  let from = readClocks();
  await trial(({ stage }) => {
    if (stage === (firstStage ??= stage)) from = readClocks();
  });
  const to = readClocks();
  return eachClock((clock) => to[clock] - from[clock]);
}
