// Robust rank aggregation (Kolde et al. 2012), in the alpha form of Li et al. 2014.
import { logOrderCdf, orderQuantile } from './order-statistics.js';

/**
 * Below this log score, the score and its p-value are near the smallest double, and are reported as
 * 0.
 */
const MIN_LOG_SCORE = -650;
const NEGLIGIBLE = 1e-16;

export interface Aggregate {
  score: number;
  p: number;
  /** The gene's guides that rank within alpha. */
  goodGuides: number;
}

/**
 * The exact probability that n guides with uniform ranks score at most exp(`logScore`). They do if,
 * for some k, the k-th smallest rank is within bound k: the lesser of alpha and the quantile of
 * that order statistic at the score. The loop takes the bounds in turn, and adds up the probability
 * that each is the first to be met.
 */
function exactPValue(logScore: number, n: number, alpha: number): number {
  const tiny = Math.exp(logScore) * NEGLIGIBLE;
  // unmet[j]: the chance of j guides within the last bound, and no bound met so far.
  const unmet = [1];
  let met = 0;
  for (let k = 1, lastBound = 0; k <= n && lastBound < alpha; k++) {
    const bound =
      logOrderCdf(k, n, alpha) <= logScore ? alpha : orderQuantile(k, n, logScore, lastBound);
    const odds = (bound - lastBound) / (1 - bound);
    const logStay = -Math.log1p(odds);
    unmet.push(0);
    for (let j = k - 1; j >= 0; j--) {
      if (unmet[j] <= tiny) continue;
      let chance = (unmet[j] *= Math.exp((n - j) * logStay));
      for (let within = j + 1; within <= n; within++) {
        const ratio = (odds * (n - within + 1)) / (within - j);
        chance *= ratio;
        if (within >= k) met += chance;
        else unmet[within] += chance;
        if (ratio < 1 && chance <= tiny) break;
      }
    }
    lastBound = bound;
  }
  return Math.min(1, met);
}

/** Scores one gene from its guides' ranks, given as ascending shares of the library. */
export function aggregate(ranks: number[], alpha: number): Aggregate {
  let logScore = 0;
  let goodGuides = 0;
  for (const rank of ranks) {
    if (rank > alpha) break;
    logScore = Math.min(logScore, logOrderCdf(++goodGuides, ranks.length, rank));
  }
  if (logScore < MIN_LOG_SCORE) return { score: 0, p: 0, goodGuides };
  const p = logScore > -1e-9 ? 1 : exactPValue(logScore, ranks.length, alpha);
  return { score: Math.exp(logScore), p, goodGuides };
}
