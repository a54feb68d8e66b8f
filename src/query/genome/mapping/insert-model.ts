/** The lengths of a library's fragments, whose mates face each other. */
export interface InsertModel {
  mean: number;
  deviation: number;
  /** Mates further apart than this are not a proper pair. */
  longest: number;
}

/** For a lane with too few confident pairs to learn from. */
const VAGUE_MODEL: InsertModel = { mean: 400, deviation: 300, longest: 1500 };
const MIN_PAIRS = 20;
/** The longest fragment that is learnt from, and the longest that is ever proper. */
export const MAX_INSERT = 4000;

export function fitInsertModel(sizes: number[]): InsertModel {
  const sorted = Float64Array.from(sizes.filter((size) => size > 0 && size <= MAX_INSERT)).sort();
  if (sorted.length < MIN_PAIRS) return VAGUE_MODEL;
  const quantile = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
  // Quartiles ignore chimeric pairs; 1.349 deviations lie between those of a normal curve.
  const deviation = Math.max(10, (quantile(0.75) - quantile(0.25)) / 1.349);
  const longest = Math.min(MAX_INSERT, Math.ceil(quantile(0.75) + 4.5 * deviation));
  return { mean: quantile(0.5), deviation, longest };
}
