// Negative binomial regression of one guide's counts: log mean = log size factor + row · coefficients.
import { PSEUDOCOUNT } from '../guide-scores.js';

const MAX_STEPS = 50;
/** Newton's method doubles the right digits, so after a step this small the error is about its square. */
const LAST_STEP = 0.01;
/** The most that one step may change a log mean; a longer one can overshoot. */
const MAX_STEP = 1;

/** Inverts a positive definite matrix in place, by Gauss-Jordan elimination, which needs no pivoting. */
function invert(matrix: Float64Array, width: number): void {
  for (let k = 0; k < width; k++) {
    const pivot = matrix[k * width + k];
    matrix[k * width + k] = 1;
    for (let j = 0; j < width; j++) matrix[k * width + j] /= pivot;
    for (let i = 0; i < width; i++) {
      if (i === k) continue;
      const factor = matrix[i * width + k];
      matrix[i * width + k] = 0;
      for (let j = 0; j < width; j++) matrix[i * width + j] -= factor * matrix[k * width + j];
    }
  }
}

/** Fits one guide after another in the same buffers. The methods describe the last guide fitted. */
export class GuideRegression {
  /** Natural logs. The first is the guide's baseline. */
  readonly coefficients: Float64Array;
  /** The samples beyond those that the coefficients use up. */
  readonly degreesOfFreedom: number;
  private readonly width: number;
  private readonly covariance: Float64Array;
  private readonly scratch: Float64Array;
  private readonly gradient: Float64Array;
  private readonly step: Float64Array;
  // One value for each sample.
  private readonly observed: Float64Array;
  private readonly means: Float64Array;
  private readonly weights: Float64Array;
  private readonly residuals: Float64Array;
  private dispersion = 0;

  constructor(
    private readonly rows: number[][],
    private readonly counts: Float64Array[],
    private readonly sizes: number[],
  ) {
    const width = (this.width = rows[0].length);
    const buffers = (length: number): Float64Array[] =>
      Array.from({ length: 4 }, () => new Float64Array(length));
    this.degreesOfFreedom = rows.length - width;
    [this.coefficients, this.gradient, this.step] = buffers(width);
    [this.covariance, this.scratch] = buffers(width * width);
    [this.observed, this.means, this.weights, this.residuals] = buffers(rows.length);
  }

  /** Maximum likelihood by Newton's method, from a least-squares fit to the log counts. */
  fit(guide: number, dispersion: number): void {
    const { coefficients, observed, means, weights, residuals, sizes, step, rows } = this;
    this.dispersion = dispersion;
    for (let s = 0; s < rows.length; s++) {
      // The same pseudocount on the normalised scale keeps effects finite, and makes none from zeros.
      observed[s] = this.counts[s][guide] + PSEUDOCOUNT * sizes[s];
      weights[s] = observed[s] / (1 + dispersion * observed[s]);
      residuals[s] = weights[s] * Math.log(observed[s] / sizes[s]);
    }
    this.solve();
    coefficients.set(step);
    this.updateMeans();
    for (let steps = 0, change = Infinity; change > LAST_STEP && steps < MAX_STEPS; steps++) {
      for (let s = 0; s < rows.length; s++) {
        const inflation = 1 + dispersion * means[s];
        weights[s] = (means[s] * (1 + dispersion * observed[s])) / (inflation * inflation);
        residuals[s] = (observed[s] - means[s]) / inflation;
      }
      this.solve();
      change = 0;
      for (let s = 0; s < rows.length; s++) change = Math.max(change, Math.abs(this.dot(s, step)));
      const share = Math.min(1, MAX_STEP / change);
      for (let j = 0; j < step.length; j++) coefficients[j] += share * step[j];
      this.updateMeans();
    }
    for (let s = 0; s < rows.length; s++) weights[s] = means[s] / (1 + dispersion * means[s]);
    this.invertInformation(this.covariance);
  }

  variance(column: number): number {
    return this.covariance[column * this.width + column];
  }

  /**
   * The variance that a coefficient would have if it were 0, and the others made up for that. The
   * variance at the fit grows as a guide drops out, which would rank a total loss below a partial one.
   */
  nullVariance(column: number): number {
    const { step, weights, width } = this;
    const slope = this.coefficients[column] / this.variance(column);
    for (let j = 0; j < width; j++) step[j] = -slope * this.covariance[j * width + column];
    for (let s = 0; s < weights.length; s++) {
      const mean = Math.max(
        PSEUDOCOUNT * this.sizes[s],
        this.means[s] * Math.exp(this.dot(s, step)),
      );
      weights[s] = 1 / (1 / mean + this.dispersion);
    }
    this.invertInformation(this.scratch);
    return this.scratch[column * width + column];
  }

  /** Pearson's chi-squared statistic. */
  pearson(): number {
    const { observed, means, dispersion } = this;
    let sum = 0;
    for (let s = 0; s < means.length; s++)
      sum += (observed[s] - means[s]) ** 2 / (means[s] * (1 + dispersion * means[s]));
    return sum;
  }

  /** The dispersion at which Pearson's statistic is expected to be `pearson`. It may be below 0. */
  dispersionFor(pearson: number): number {
    const { rows, means, covariance, width, dispersion } = this;
    let slope = 0;
    for (let s = 0; s < rows.length; s++) {
      const weight = means[s] / (1 + dispersion * means[s]);
      let leverage = 0;
      for (let i = 0; i < width; i++)
        for (let j = 0; j < width; j++)
          leverage += weight * rows[s][i] * covariance[i * width + j] * rows[s][j];
      slope += (1 - leverage) * weight;
    }
    return dispersion + (pearson - this.degreesOfFreedom) / slope;
  }

  private dot(sample: number, vector: Float64Array): number {
    const row = this.rows[sample];
    let sum = 0;
    for (let j = 0; j < vector.length; j++) sum += row[j] * vector[j];
    return sum;
  }

  private updateMeans(): void {
    for (let s = 0; s < this.means.length; s++)
      this.means[s] = this.sizes[s] * Math.exp(this.dot(s, this.coefficients));
  }

  /** Writes the inverse of XᵀWX, for the matrix X of `rows` and the diagonal W of `weights`. */
  private invertInformation(inverse: Float64Array): void {
    const { rows, weights, width } = this;
    for (let i = 0; i < inverse.length; i++) inverse[i] = 0;
    for (let s = 0; s < rows.length; s++) {
      const row = rows[s];
      for (let i = 0; i < width; i++) {
        if (row[i] === 0) continue;
        for (let j = 0; j < width; j++) inverse[i * width + j] += weights[s] * row[i] * row[j];
      }
    }
    invert(inverse, width);
  }

  /** Solves XᵀWX `step` = Xᵀ `residuals`. */
  private solve(): void {
    const { rows, residuals, gradient, step, scratch, width } = this;
    this.invertInformation(scratch);
    for (let j = 0; j < width; j++) {
      gradient[j] = 0;
      for (let s = 0; s < rows.length; s++) gradient[j] += rows[s][j] * residuals[s];
    }
    for (let i = 0; i < width; i++) {
      step[i] = 0;
      for (let j = 0; j < width; j++) step[i] += scratch[i * width + j] * gradient[j];
    }
  }
}
