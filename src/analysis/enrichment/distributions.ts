import { logOrderCdf } from './order-statistics.js';

const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** Below this z the continued fraction converges fast, and the series would cancel. */
const FAR_TAIL = -3;
const FRACTION_TERMS = 60;

const logDensity = (z: number): number => (-z * z) / 2 - LOG_ROOT_TWO_PI;

/** The normal distribution function divided by its density, for z ≤ 0. */
function millsRatio(z: number): number {
  if (z < FAR_TAIL) {
    let fraction = -z;
    for (let k = FRACTION_TERMS; k > 0; k--) fraction = k / fraction - z;
    return 1 / fraction;
  }
  let sum = z;
  for (let k = 3, term = z; term < -1e-17; k += 2) sum += term *= (z * z) / k;
  return 0.5 / Math.exp(logDensity(z)) + sum;
}

/** The chance that a standard normal variable is at most z. */
export function normalCdf(z: number): number {
  return z > 0 ? 1 - normalCdf(-z) : millsRatio(z) * Math.exp(logDensity(z));
}

/** The inverse of `normalCdf`, for p in (0, 1), by Newton's method on its logarithm. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  for (let z = -Math.sqrt(-2 * Math.log(p)); ;) {
    const ratio = millsRatio(z);
    const step = (Math.log(p) - Math.log(ratio) - logDensity(z)) * ratio;
    if (!(step > 1e-10)) return z;
    z += step;
  }
}

/**
 * The chance that Student's t is at most `t`. The degrees of freedom are rounded down to an even
 * number 2k, at least 2, for which t is a function of the median of 2k - 1 uniform numbers.
 */
export function studentCdf(t: number, degreesOfFreedom: number): number {
  const k = Math.max(1, Math.floor(degreesOfFreedom / 2));
  return Math.exp(logOrderCdf(k, 2 * k - 1, (1 + t / Math.sqrt(t * t + 2 * k)) / 2));
}
