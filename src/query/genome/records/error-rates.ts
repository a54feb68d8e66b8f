// How often a sample's long reads are wrong, by strand and by homopolymer. The map stage counts their
// differences from the reference. True variants are among those, which errs on the side of doubt.

/** A longer homopolymer counts as one of this length. */
export const MAX_RUN = 20;
/** A run's length may be wrong by up to this much either way; more counts as this much. */
export const MAX_SLIP = 2;
const SLIPS = 2 * MAX_SLIP + 1;

export interface ErrorCounts {
  /** Positions under all the parts, of which only a sample is counted below. */
  positions: number;
  /** By strand. */
  bases: number[];
  substitutions: number[];
  gaps: number[];
  /** The reference's runs as they were read, at `runIndex`. */
  runs: Float64Array;
}

export interface ErrorRates {
  /** By strand, for each aligned base. */
  substitutions: number[];
  /** Of both strands, for each aligned base. */
  gaps: number;
  /** The chance of reading a run so, at `runIndex`. */
  runs: Float64Array;
  /** False for direct RNA and other libraries that read some places on one strand only. */
  hasBothStrands: boolean;
}

/** `base` is on the reference's strand, and `slip` is the length that was read less the true one. */
export function runIndex(strand: number, base: number, length: number, slip: number): number {
  const row = (4 * strand + base) * MAX_RUN + Math.max(1, Math.min(MAX_RUN, length)) - 1;
  return row * SLIPS + MAX_SLIP + Math.max(-MAX_SLIP, Math.min(MAX_SLIP, slip));
}

export function noErrors(): ErrorCounts {
  const runs = new Float64Array(8 * MAX_RUN * SLIPS);
  return { positions: 0, bases: [0, 0], substitutions: [0, 0], gaps: [0, 0], runs };
}

export function addErrorCounts(sum: ErrorCounts, part: ErrorCounts): ErrorCounts {
  sum.positions += part.positions;
  for (const key of ['bases', 'substitutions', 'gaps', 'runs'] as const)
    for (let i = 0; i < part[key].length; i++) sum[key][i] += part[key][i];
  return sum;
}

/** A rate that rests on fewer readings than this leans on the rate of all bases, or of a shorter run. */
const PRIOR_READINGS = 200;
/** With no readings of its own, a run is taken to slip this much more often than one a base shorter. */
const GROWTH = 1.5;
/** More is a variant in a genome that has few such runs, and must not be learnt as an error. */
const MAX_SLIP_SHARE = 0.5;
const LEAST_RATE = 1e-4;
const MIN_STRAND_SHARE = 0.05;

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Shares of the slips, from their counts and from what was expected. */
function slipShares(counts: number[], expected: number[]): number[] {
  const readings = total(counts) + PRIOR_READINGS;
  const shares = counts.map((count, i) =>
    i === MAX_SLIP ? 0 : Math.max(LEAST_RATE, (count + PRIOR_READINGS * expected[i]) / readings),
  );
  const scale = Math.min(1, MAX_SLIP_SHARE / total(shares));
  return shares.map((share, i) => (i === MAX_SLIP ? 1 - scale * total(shares) : scale * share));
}

function fitRuns(counts: Float64Array): Float64Array {
  const runs = new Float64Array(counts.length);
  let pooled = Array.from({ length: SLIPS }, () => LEAST_RATE);
  for (let length = 1; length <= MAX_RUN; length++) {
    const starts = Array.from({ length: 8 }, (_, i) => runIndex(i >> 2, i & 3, length, -MAX_SLIP));
    const rows = starts.map((start) => [...counts.subarray(start, start + SLIPS)]);
    pooled = slipShares(
      pooled.map((_, slip) => total(rows.map((row) => row[slip]))),
      pooled.map((share) => GROWTH * share),
    );
    for (const [i, start] of starts.entries()) runs.set(slipShares(rows[i], pooled), start);
  }
  return runs;
}

export function fitErrorRates({ bases, substitutions, gaps, runs }: ErrorCounts): ErrorRates {
  const rate = (errors: number, among: number): number =>
    Math.max(LEAST_RATE, errors / Math.max(1, among));
  return {
    substitutions: substitutions.map((errors, strand) => rate(errors, bases[strand])),
    gaps: rate(total(gaps), total(bases)),
    runs: fitRuns(runs),
    hasBothStrands: Math.min(...bases) >= MIN_STRAND_SHARE * total(bases),
  };
}
