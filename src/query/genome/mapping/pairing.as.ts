// How well two hits go together, under the model that insert-model.ts fits.
import { Candidate } from './read.as';

/** What it costs in score to leave two mates unpaired. */
export const UNPAIRED_COST = 17;
/** Real libraries have heavier tails than a normal curve. */
const MAX_INSERT_COST = 8;

let meanInsert = 0.0;
let insertDeviation = 1.0;
export let longestInsert = 0;

export function useInsertModel(mean: f64, deviation: f64, longest: i32): void {
  meanInsert = mean;
  insertDeviation = deviation;
  longestInsert = longest;
}

/** From the forward mate's first base to the reverse mate's, or 0 unless the two face each other. */
export function insertSize(a: Candidate, b: Candidate): i64 {
  if (a.strand == b.strand || a.contig != b.contig) return 0;
  return max<i64>(0, select(b.end - a.start, a.end - b.start, a.strand == 0));
}

/** What it costs in score to take two candidates as the ends of one fragment. */
export function pairCost(a: Candidate, b: Candidate): i32 {
  const size = insertSize(a, b);
  if (size == 0 || size > longestInsert) return UNPAIRED_COST;
  const z = (<f64>size - meanInsert) / insertDeviation;
  return min(MAX_INSERT_COST, <i32>(0.4 * z * z));
}

export function arePaired(a: Candidate, b: Candidate): bool {
  const size = insertSize(a, b);
  return size > 0 && size <= longestInsert;
}
