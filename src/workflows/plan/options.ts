import { BandseqError, checkInteger, checkRange, option } from '../../error.js';
import type { CountOptions } from '../../query/guides/options.js';
import type { QueryOptions } from '../../query/genome/options.js';

/** A job as it would be run. Its `threads` is the most to try on this machine. */
export type PlanJob =
  { command: 'query'; options: QueryOptions } | { command: 'count'; options: CountOptions };

export interface PlanOptions {
  /** The price of a node-hour, for each type of node. */
  price?: number[];
  /** The cores of each type of node. Default: the most threads tried here. */
  cores?: number[];
  /** Seconds, paid for, before a node can work. Default 60. */
  nodeStart?: number;
  /** Default 64. */
  maxNodes?: number;
  /** In seconds. */
  deadline?: number;
  /** In the currency of `price`. */
  budget?: number;
  /** The length of each trial. Default: a twentieth of the job, from 2 to 20. */
  sampleSeconds?: number;
}

/** The whole job's work, in seconds of this machine. */
export interface Work {
  /** Loading the index or the library, and warming up. */
  startUp: number;
  /** Serial: fetching, inflating and parsing. */
  reading: number;
  /** Parallel: mapping or counting, in core-seconds. */
  matching: number;
  /** Parallel: calling, in core-seconds. */
  calling: number;
  /** Serial: writing the results. */
  storing: number;
}

export interface LocalRun {
  threads: number;
  seconds: number;
}

export interface SetUp {
  nodes: number;
  /** Of each node. */
  cores: number;
  price: number;
  seconds: number;
  cost: number;
}

export interface Advice {
  /** The cheapest set-up within the deadline, and the fastest within the budget, if there is one. */
  cheapest?: SetUp;
  fastest?: SetUp;
  /** The one machine that is enough, if one is. */
  enough?: 'this machine' | 'one node';
}

export interface Plan extends Advice {
  /** The input's size, and an estimate of its reads. Each mate counts as a read. */
  bytes: number;
  reads: number;
  work: Work;
  local: LocalRun[];
  /** Powers of two of each type of node, while they still save time. */
  setUps: SetUp[];
}

const MAX_NODES = 10_000;

export function checkPlanOptions(options: PlanOptions): void {
  const { price = [], cores, nodeStart, maxNodes, deadline, budget, sampleSeconds } = options;
  if (price.length === 0 && (budget !== undefined || cores !== undefined))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('budget')} and ${option('cores')} need ${option('price')}, that of a node-hour`,
    );
  if ((cores !== undefined || price.length > 1) && cores?.length !== price.length)
    throw new BandseqError(
      'BAD_USAGE',
      `give one ${option('price')} and one ${option('cores')} for each type of node`,
    );
  for (const each of price) checkRange(option('price'), each, 0, Infinity);
  for (const each of cores ?? []) checkInteger(option('cores'), each, 1);
  if (maxNodes !== undefined) checkInteger(option('maxNodes'), maxNodes, 1, MAX_NODES);
  if (sampleSeconds !== undefined) checkRange(option('sampleSeconds'), sampleSeconds, 0.1, 3600);
  for (const [name, amount] of Object.entries({ nodeStart, deadline, budget }))
    checkRange(option(name), amount ?? 0, 0, Infinity);
}
