// Judges a tool by its counts alone, which is all that the peers give.
import { readCounts } from './count-table.js';
import type { SimulatedScreen } from './simulated-screen.js';

type Counts = Map<string, number>;

/**
 * The share of the reads made from guides that were counted, with no guide credited beyond its
 * true count. A stray read can stand in for a lost one, so this is high by at most the misassigned.
 */
export function recovered({ truth }: SimulatedScreen, counts: Counts): number {
  let [found, made] = [0, 0];
  for (const [guide, reads] of readCounts(truth)) {
    found += Math.min(reads, counts.get(guide) ?? 0);
    made += reads;
  }
  return found / made;
}

/**
 * Estimates the share of all reads that went to a wrong guide, from a `halfScreen`. Only those that
 * land on an absent guide can be seen; a tool cannot tell which are absent, so the rest is scaled.
 */
export function misassigned({ truth, readCount }: SimulatedScreen, counts: Counts): number {
  const abundances = readCounts(truth, 1);
  const absent = [...abundances.keys()].filter((guide) => abundances.get(guide) === 0);
  const seen = absent.reduce((sum, guide) => sum + (counts.get(guide) ?? 0), 0);
  return (seen * abundances.size) / absent.length / readCount;
}
