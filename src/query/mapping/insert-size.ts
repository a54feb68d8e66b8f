import type { Candidate } from './read.js';

/** The lengths of a library's fragments, whose mates face each other. */
export interface InsertModel {
  mean: number;
  deviation: number;
  /** Mates further apart than this are not a proper pair. */
  longest: number;
}

/** For a lane with too few confident pairs to learn from. */
const VAGUE_MODEL: InsertModel = { mean: 400, deviation: 300, longest: 1500 };
const LEAST_PAIRS = 20;
/** The longest fragment that is learnt from, and the longest that is ever proper. */
export const MAX_INSERT = 4000;

/** From the forward mate's first base to the reverse mate's, or 0 unless the two face each other. */
export function insertSize(a: Candidate, b: Candidate): number {
  if (a.strand === b.strand || a.contig !== b.contig) return 0;
  return Math.max(0, a.strand === 0 ? b.end - a.start : a.end - b.start);
}

export function fitInsertModel(sizes: number[]): InsertModel {
  const sorted = Float64Array.from(sizes.filter((size) => size > 0 && size <= MAX_INSERT)).sort();
  if (sorted.length < LEAST_PAIRS) return VAGUE_MODEL;
  const quantile = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
  // Quartiles ignore chimeric pairs; 1.349 deviations lie between those of a normal curve.
  const deviation = Math.max(10, (quantile(0.75) - quantile(0.25)) / 1.349);
  const longest = Math.min(MAX_INSERT, Math.ceil(quantile(0.75) + 4.5 * deviation));
  return { mean: quantile(0.5), deviation, longest };
}

/** What it costs in score to leave two mates unpaired. */
export const UNPAIRED_COST = 17;
/** Real libraries have heavier tails than a normal curve. */
const MOST_INSERT_COST = 8;

/** What it costs in score to take two candidates as the ends of one fragment. */
export function pairCost(a: Candidate, b: Candidate, model: InsertModel): number {
  const size = insertSize(a, b);
  if (size === 0 || size > model.longest) return UNPAIRED_COST;
  const z = (size - model.mean) / model.deviation;
  return Math.min(MOST_INSERT_COST, Math.floor(0.4 * z * z));
}
