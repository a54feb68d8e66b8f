// From measured work to times, costs and a choice.
import type { Advice, LocalRun, PlanOptions, SetUp, Work } from './options.js';

/** With no deadline, a cluster is worth its trouble if it is this many times as fast as one machine. */
const WORTHWHILE = 2;
/** A table ends where doubling the nodes saves less than this share of the time. */
const LEAST_SAVING = 0.05;

/** A point on a line: so many seconds for so much input. */
type Timed = [amount: number, seconds: number];

/** Extends the line through two timings. Noise must not make more input take less time. */
export function extrapolate(small: Timed, large: Timed, amount: number): number {
  const slope = large[0] > small[0] ? (large[1] - small[1]) / (large[0] - small[0]) : 0;
  return large[1] + Math.max(0, slope) * Math.max(0, amount - large[0]);
}

export function threadCounts(most: number): number[] {
  const counts = [];
  for (let threads = 1; threads < most; threads *= 2) counts.push(threads);
  return [...counts, most];
}

/**
 * Calling and storing on this machine. `slowdown` is how much more CPU time the same work takes
 * with that many threads busy.
 */
export function finishSeconds(
  { calling, storing }: Pick<Work, 'calling' | 'storing'>,
  threads: number,
  slowdown: number,
): number {
  return Math.max(storing, ((calling + storing) * slowdown) / threads);
}

/** In one process serial work overlaps the parallel; across nodes it is taken not to. */
export function nodeSeconds(work: Work, nodes: number, cores: number): number {
  const { startUp, reading, matching, calling, storing } = work;
  if (nodes === 1)
    return (
      startUp + Math.max(reading, (reading + matching) / cores) + finishSeconds(work, cores, 1)
    );
  // The job starts up once, and so do the tasks of each stage.
  const starts = calling > 0 ? 3 : 2;
  return starts * startUp + reading + (matching + calling) / (nodes * cores) + storing;
}

/** Every number of nodes of each type. */
export function listSetUps(work: Work, options: PlanOptions, usualCores: number): SetUp[] {
  const { price: prices = [], nodeStart = 60, maxNodes = 64 } = options;
  return prices.flatMap((price, type) =>
    Array.from({ length: maxNodes }, (_, i): SetUp => {
      const [nodes, cores] = [i + 1, options.cores?.[type] ?? usualCores];
      const seconds = nodeStart + nodeSeconds(work, nodes, cores);
      return { nodes, cores, price, seconds, cost: (nodes * price * seconds) / 3600 };
    }),
  );
}

/** The rows of `listSetUps` that are worth showing. */
export function doublings(setUps: SetUp[]): SetUp[] {
  return setUps.filter(
    ({ nodes, seconds }, i) =>
      nodes === 1 ||
      (Number.isInteger(Math.log2(nodes)) &&
        seconds < (1 - LEAST_SAVING) * setUps[i - nodes / 2].seconds),
  );
}

function leastSeconds(runs: { seconds: number }[]): number {
  return runs.reduce((least, { seconds }) => Math.min(least, seconds), Infinity);
}

export function advise(local: LocalRun[], setUps: SetUp[], options: PlanOptions): Advice {
  const { deadline, budget = Infinity } = options;
  const inTime = setUps.filter(({ seconds }) => seconds <= (deadline ?? Infinity));
  const affordable = setUps.filter(({ cost }) => cost <= budget);
  const [cheapest] = inTime.sort((a, b) => a.cost - b.cost || a.nodes - b.nodes);
  const [fastest] = affordable.sort((a, b) => a.seconds - b.seconds || a.cost - b.cost);
  const limit = deadline ?? WORTHWHILE * leastSeconds(affordable);
  let enough: Advice['enough'];
  if (leastSeconds(affordable.filter(({ nodes }) => nodes === 1)) <= limit) enough = 'one node';
  if (leastSeconds(local) <= limit) enough = 'this machine';
  // With no deadline and no node to compare, there is nothing to go by.
  return { cheapest, fastest, enough: limit === Infinity ? undefined : enough };
}
