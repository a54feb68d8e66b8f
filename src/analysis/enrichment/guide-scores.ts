import { type Condition, sizeSums, type VarianceModel } from './mean-variance.js';

/** Added to normalised counts, so that a zero has a finite fold change. */
export const PSEUDOCOUNT = 0.5;
/** Poisson counts are the limit of the negative binomial; this is near enough, and divides. */
const LEAST_DISPERSION = 1e-8;

interface GuideScores {
  /** About standard normal for a guide with no effect; below 0 if it is depleted. */
  z: Float64Array;
  /** log2 of the normalised treatment mean over the control mean. */
  lfc: Float64Array;
}

/** A condition's samples added up. Their sum is `dilution` times as dispersed as one of them. */
export function pool(condition: Condition): {
  reads: Float64Array;
  size: number;
  dilution: number;
} {
  const reads = new Float64Array(condition.counts[0].length);
  for (const sample of condition.counts)
    for (let guide = 0; guide < reads.length; guide++) reads[guide] += sample[guide];
  const [size, squares] = sizeSums(condition);
  return { reads, size, dilution: squares / size ** 2 };
}

/** Twice the log likelihood that a negative binomial count loses by having mean `expected`. */
function deviance(count: number, expected: number, dispersion: number): number {
  const shape = 1 / dispersion;
  const own = count === 0 ? 0 : count * Math.log(count / expected);
  return 2 * (own - (count + shape) * Math.log1p((count - expected) / (expected + shape)));
}

/** The positive root of a x² - b x - c, for positive a and c, without cancellation. */
function positiveRoot(a: number, b: number, c: number): number {
  const root = Math.sqrt(b * b + 4 * a * c);
  return b > 0 ? (b + root) / (2 * a) : (2 * c) / (root - b);
}

/** Tests each guide for one mean in both conditions: z is the signed root of the likelihood ratio. */
export function scoreGuides(
  control: Condition,
  treatment: Condition,
  { scale, power }: VarianceModel,
): GuideScores {
  const [before, after] = [pool(control), pool(treatment)];
  const z = new Float64Array(before.reads.length);
  const lfc = new Float64Array(z.length);
  for (let guide = 0; guide < z.length; guide++) {
    const x = before.reads[guide];
    const y = after.reads[guide];
    if (x + y === 0) continue;
    const mean = (x + y) / (before.size + after.size);
    const dispersion = Math.max(LEAST_DISPERSION, scale * mean ** power);
    const ofX = dispersion * before.dilution;
    const ofY = dispersion * after.dilution;
    // The likeliest common mean zeroes the two conditions' summed scores, which is a quadratic.
    const common = positiveRoot(
      before.size * after.size * (ofX + ofY),
      x * ofY * after.size + y * ofX * before.size - before.size - after.size,
      x + y,
    );
    const lost = deviance(x, common * before.size, ofX) + deviance(y, common * after.size, ofY);
    lfc[guide] = Math.log2((y / after.size + PSEUDOCOUNT) / (x / before.size + PSEUDOCOUNT));
    z[guide] = Math.sign(lfc[guide]) * Math.sqrt(Math.max(0, lost));
  }
  return { z, lfc };
}
