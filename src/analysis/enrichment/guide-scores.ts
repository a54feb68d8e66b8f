import { type Condition, dispersionAt, sizeSums, type VarianceModel } from './mean-variance.js';

/** Added to normalised counts, so that a zero has a finite fold change. */
export const PSEUDOCOUNT = 0.5;

export interface GuideScores {
  /** About standard normal for a guide with no effect; below 0 if it is depleted. */
  z: Float64Array;
  /** log2 of the normalised treatment mean over the control mean. */
  lfc: Float64Array;
}

/**
 * Adds up a condition's samples. The dispersion of the sum is `dispersionFactor` times that of one
 * sample.
 */
export function poolReplicates(condition: Condition): {
  reads: Float64Array;
  size: number;
  dispersionFactor: number;
} {
  const reads = new Float64Array(condition.counts[0].length);
  for (const sample of condition.counts)
    for (let guide = 0; guide < reads.length; guide++) reads[guide] += sample[guide];
  const [size, squares] = sizeSums(condition);
  return { reads, size, dispersionFactor: squares / size ** 2 };
}

/**
 * The negative binomial deviance: twice the log likelihood ratio of mean `count` to mean
 * `expected`.
 */
function deviance(count: number, expected: number, dispersion: number): number {
  const shape = 1 / dispersion;
  const countTerm = count === 0 ? 0 : count * Math.log(count / expected);
  return 2 * (countTerm - (count + shape) * Math.log1p((count - expected) / (expected + shape)));
}

/** The positive root of a x² - b x - c, for positive a and c, without cancellation. */
function positiveRoot(a: number, b: number, c: number): number {
  const root = Math.sqrt(b * b + 4 * a * c);
  return b > 0 ? (b + root) / (2 * a) : (2 * c) / (root - b);
}

/**
 * Tests whether each guide has the same mean in both conditions. z is the signed square root of the
 * likelihood ratio statistic.
 */
export function scoreGuides(
  control: Condition,
  treatment: Condition,
  model: VarianceModel,
): GuideScores {
  const [before, after] = [poolReplicates(control), poolReplicates(treatment)];
  const z = new Float64Array(before.reads.length);
  const lfc = new Float64Array(z.length);
  for (let guide = 0; guide < z.length; guide++) {
    const x = before.reads[guide];
    const y = after.reads[guide];
    if (x + y === 0) continue;
    const mean = (x + y) / (before.size + after.size);
    const dispersion = dispersionAt(model, mean);
    const dispersionX = dispersion * before.dispersionFactor;
    const dispersionY = dispersion * after.dispersionFactor;
    // The maximum-likelihood common mean is where the derivatives of the two log likelihoods sum to
    // zero, which is a quadratic equation.
    const commonMean = positiveRoot(
      before.size * after.size * (dispersionX + dispersionY),
      x * dispersionY * after.size + y * dispersionX * before.size - before.size - after.size,
      x + y,
    );
    const totalDeviance =
      deviance(x, commonMean * before.size, dispersionX) +
      deviance(y, commonMean * after.size, dispersionY);
    lfc[guide] = Math.log2((y / after.size + PSEUDOCOUNT) / (x / before.size + PSEUDOCOUNT));
    z[guide] = Math.sign(lfc[guide]) * Math.sqrt(Math.max(0, totalDeviance));
  }
  return { z, lfc };
}
