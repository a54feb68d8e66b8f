// A table's weight is its probability relative to the most likely table (the mode), so no factorial
// of a read count is computed. The mode gets a huge weight, so that the smallest weights that
// matter are not denormal numbers, which are slow and imprecise.
const MODE_WEIGHT = 1e280;
/** Below this weight, the p-value is too small for a double and is returned as 0. */
const MIN_WEIGHT = 1e-60;
/** Tables whose weights differ only by rounding are equally likely. */
const TIE_TOLERANCE = 1 + 1e-10;
const NEGLIGIBLE = 1e-17;

/** The two-sided p-value of Fisher's exact test on the table [[a, b], [c, d]]. */
export function fisherExact(a: number, b: number, c: number, d: number): number {
  const mode = Math.floor(((a + b + 1) * (a + c + 1)) / (a + b + c + d + 2));
  // Swapping the columns puts the observed table at or above the mode.
  return a >= mode ? twoSidedP(a, b, c, d, a - mode) : twoSidedP(b, a, d, c, mode - a);
}

/** The observed table is `steps` above the likeliest one with the same margins. */
function twoSidedP(a: number, b: number, c: number, d: number, steps: number): number {
  let observed = MODE_WEIGHT;
  let total = MODE_WEIGHT;
  for (let back = steps; back > 0; back--) {
    observed *= ((b + back) * (c + back)) / ((a - back + 1) * (d - back + 1));
    if (observed < MIN_WEIGHT) return 0;
    total += observed;
  }
  if (observed * TIE_TOLERANCE >= MODE_WEIGHT) return 1;

  let extreme = observed;
  for (let up = 0, weight = observed; weight > observed * NEGLIGIBLE; up++) {
    weight *= ((b - up) * (c - up)) / ((a + up + 1) * (d + up + 1));
    total += weight;
    extreme += weight;
  }
  for (let down = steps, weight = MODE_WEIGHT; weight > observed * NEGLIGIBLE; down++) {
    weight *= ((a - down) * (d - down)) / ((b + down + 1) * (c + down + 1));
    total += weight;
    if (weight <= observed * TIE_TOLERANCE) extreme += weight;
  }
  return Math.min(1, extreme / total);
}
