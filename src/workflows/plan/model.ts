// From measured work to times, costs and a choice.
import type { Advice, LocalRun, PlanOptions, SetUp, Work } from './options.js';

/**
 * With no deadline, a cluster is advised only if it is over this many times as fast as one machine.
 */
const MIN_CLUSTER_SPEEDUP = 2;
/** A number of nodes is shown only if it saves this share of the time that half as many take. */
const MIN_DOUBLING_SAVING = 0.05;

/** One measurement: an amount of input, and the seconds that it took. */
type Timed = [amount: number, seconds: number];

/** Extends the line through two timings. Noise must not make more input take less time. */
export function extrapolate(small: Timed, large: Timed, amount: number): number {
  const slope = large[0] > small[0] ? (large[1] - small[1]) / (large[0] - small[0]) : 0;
  return large[1] + Math.max(0, slope) * Math.max(0, amount - large[0]);
}

export function threadCounts(maxThreads: number): number[] {
  const counts = [];
  for (let threads = 1; threads < maxThreads; threads *= 2) counts.push(threads);
  return [...counts, maxThreads];
}

/**
 * Calling and storing on this machine. `slowdown` is how much more CPU time the same work takes
 * with that many threads busy.
 */
export function laterStageSeconds(
  { calling, storing }: Pick<Work, 'calling' | 'storing'>,
  threads: number,
  slowdown: number,
): number {
  return Math.max(storing, ((calling + storing) * slowdown) / threads);
}

/**
 * The time on rented nodes. On one node, reading and storing overlap the parallel work. On several,
 * they are assumed not to.
 */
export function nodeSeconds(work: Work, nodes: number, cores: number): number {
  const { startUp, reading, matching, calling, storing } = work;
  if (nodes === 1)
    return (
      startUp + Math.max(reading, (reading + matching) / cores) + laterStageSeconds(work, cores, 1)
    );
  // The start-up time is paid once by the job, and once more by the tasks of each parallel stage.
  const starts = calling > 0 ? 3 : 2;
  return starts * startUp + reading + (matching + calling) / (nodes * cores) + storing;
}

/** The time and cost on 1 to `maxNodes` nodes, for each type of node in turn. */
export function listSetUps(work: Work, options: PlanOptions, defaultCores: number): SetUp[] {
  const { price: prices = [], nodeStart = 60, maxNodes = 64 } = options;
  return prices.flatMap((price, type) =>
    Array.from({ length: maxNodes }, (_, i): SetUp => {
      const [nodes, cores] = [i + 1, options.cores?.[type] ?? defaultCores];
      const seconds = nodeStart + nodeSeconds(work, nodes, cores);
      return { nodes, cores, price, seconds, cost: (nodes * price * seconds) / 3600 };
    }),
  );
}

/** The rows of `listSetUps` with 1, 2, 4... nodes, less those where doubling hardly saves time. */
export function usefulDoublings(setUps: SetUp[]): SetUp[] {
  return setUps.filter(
    ({ nodes, seconds }, i) =>
      nodes === 1 ||
      (Number.isInteger(Math.log2(nodes)) &&
        seconds < (1 - MIN_DOUBLING_SAVING) * setUps[i - nodes / 2].seconds),
  );
}

function minSeconds(runs: { seconds: number }[]): number {
  return runs.reduce((min, { seconds }) => Math.min(min, seconds), Infinity);
}

export function advise(local: LocalRun[], setUps: SetUp[], options: PlanOptions): Advice {
  const { deadline, budget = Infinity } = options;
  const inTime = setUps.filter(({ seconds }) => seconds <= (deadline ?? Infinity));
  const affordable = setUps.filter(({ cost }) => cost <= budget);
  const [cheapest] = inTime.sort((a, b) => a.cost - b.cost || a.nodes - b.nodes);
  const [fastest] = affordable.sort((a, b) => a.seconds - b.seconds || a.cost - b.cost);
  const limit = deadline ?? MIN_CLUSTER_SPEEDUP * minSeconds(affordable);
  let enough: Advice['enough'];
  if (minSeconds(affordable.filter(({ nodes }) => nodes === 1)) <= limit) enough = 'one node';
  if (minSeconds(local) <= limit) enough = 'this machine';
  // With no deadline and no node to compare, there is nothing to go by.
  return { cheapest, fastest, enough: limit === Infinity ? undefined : enough };
}
