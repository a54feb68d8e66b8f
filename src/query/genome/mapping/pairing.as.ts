// How well two hits go together, under the model that insert-model.ts fits.
import { circumference, shortestWay } from '../../../seq/genome.as';
import { Candidate } from './read.as';

/** What it costs in score to leave two mates unpaired. */
export const UNPAIRED_COST = 17;
/** Real libraries have heavier tails than a normal curve. */
const MAX_INSERT_COST = 8;
/** On a circle up to this long, a fragment may go round more than once. */
const SMALL_CIRCLE = 1000;
/** Bases of adapter that may align by chance, past the end of a short fragment. */
const CHANCE_OVERRUN = 10;

let meanInsert = 0.0;
let insertDeviation = 1.0;
export let longestInsert = 0;

export function useInsertModel(mean: f64, deviation: f64, longest: i32): void {
  meanInsert = mean;
  insertDeviation = deviation;
  longestInsert = longest;
}

/** From the forward mate's first base to the reverse mate's, as their positions stand. */
function separation(a: Candidate, b: Candidate): i64 {
  return select(b.end - a.start, a.end - b.start, a.strand == 0);
}

/**
 * The length of the fragment, or 0 unless the mates face each other. On a circle they always do, and
 * it is the length that is nearest to `expected`.
 */
export function insertSize(a: Candidate, b: Candidate, expected: i64 = <i64>meanInsert): i64 {
  if (a.strand == b.strand || a.contig != b.contig) return 0;
  const turn = circumference(a.contig);
  if (turn == 0) return max<i64>(0, separation(a, b));
  const shorterMate = min(a.end - a.start, b.end - b.start);
  const least = turn <= SMALL_CIRCLE ? max<i64>(1, shorterMate - CHANCE_OVERRUN) : 1;
  let size = expected + shortestWay(a.contig, separation(a, b) - expected);
  while (size < least) size += turn;
  return size;
}

/** The whole turns of a circle that bring a mate's hit to where their fragment has it. */
export function mateShift(hit: Candidate, mate: Candidate): i64 {
  if (hit.contig != mate.contig || circumference(hit.contig) == 0) return 0;
  const distance = mate.start - hit.start;
  if (!arePaired(hit, mate)) return shortestWay(hit.contig, distance) - distance;
  const missing = insertSize(hit, mate) - separation(hit, mate);
  return hit.strand == 0 ? missing : -missing;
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
