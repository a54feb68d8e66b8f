import { median } from './median.js';

/** The samples of one condition: raw counts by guide, and a size factor for each sample. */
export interface Condition {
  counts: Float64Array[];
  sizes: number[];
}

/** A count with mean m has variance m + m² × dispersion, where dispersion = scale × m^power. */
export interface VarianceModel {
  scale: number;
  power: number;
}

export interface Point {
  mean: number;
  dispersion: number;
}

const MAX_BINS = 20;
const GUIDES_PER_BIN = 100;

/** A dispersion of 0 means Poisson counts. This floor gives nearly the same, and can be divided by. */
const MIN_DISPERSION = 1e-8;

export function dispersionAt({ scale, power }: VarianceModel, mean: number): number {
  return Math.max(MIN_DISPERSION, scale * mean ** power);
}

/** The ratio of the median of a chi-squared variable to its mean (Wilson and Hilferty). */
export function medianShare(degreesOfFreedom: number): number {
  return (1 - 2 / (9 * degreesOfFreedom)) ** 3;
}

/** The sum of the size factors, and of their squares. */
export function sizeSums({ sizes }: Condition): [sum: number, squares: number] {
  return [sizes.reduce((sum, size) => sum + size), sizes.reduce((sum, size) => sum + size ** 2, 0)];
}

/**
 * A moment estimate of each guide's dispersion, scaled so that the median over many guides, rather
 * than their mean, is unbiased.
 */
function guideDispersions(condition: Condition): Point[] {
  const { counts, sizes } = condition;
  const degreesOfFreedom = counts.length - 1;
  const [size, squares] = sizeSums(condition);
  const points: Point[] = [];
  for (let guide = 0; guide < counts[0].length; guide++) {
    let mean = 0;
    for (const sample of counts) mean += sample[guide] / size;
    if (mean === 0) continue;
    let sumOfSquares = 0;
    for (let s = 0; s < counts.length; s++)
      sumOfSquares += (counts[s][guide] - sizes[s] * mean) ** 2 / sizes[s];
    const excess = sumOfSquares / medianShare(degreesOfFreedom) - degreesOfFreedom * mean;
    points.push({ mean, dispersion: excess / (mean * mean * (size - squares / size)) });
  }
  return points;
}

/**
 * Sorts the points by mean into bins of equal size, and gives each bin's median mean and
 * dispersion.
 */
function binMedians(points: Point[]): Point[] {
  const bins = Math.min(MAX_BINS, Math.ceil(points.length / GUIDES_PER_BIN));
  points.sort((a, b) => a.mean - b.mean);
  return Array.from({ length: bins }, (_, bin) => {
    const inBin = points.slice((bin * points.length) / bins, ((bin + 1) * points.length) / bins);
    return {
      mean: inBin[inBin.length >> 1].mean,
      dispersion: median(inBin.map(({ dispersion }) => dispersion)),
    };
  });
}

/**
 * The Theil-Sen slope of log dispersion against log mean. It is clamped to [-1, 0]: a rising trend
 * would treat real hits with high counts as noise.
 */
function trendPower(bins: Point[]): number {
  const overdispersed = bins.filter(({ dispersion }) => dispersion > 0);
  const slopes = overdispersed.flatMap((low) =>
    overdispersed
      .filter((high) => high.mean > low.mean)
      .map((high) => Math.log(high.dispersion / low.dispersion) / Math.log(high.mean / low.mean)),
  );
  return slopes.length === 0 ? 0 : Math.max(-1, Math.min(0, median(slopes)));
}

/** The power law that the guides' dispersions follow. With no points, counts are Poisson. */
export function fitTrend(points: Point[]): VarianceModel {
  const bins = binMedians(points);
  const power = trendPower(bins);
  const scale = median(bins.map(({ mean, dispersion }) => dispersion / mean ** power));
  return { scale: scale > 0 ? scale : 0, power };
}

/**
 * Fits the variance model to the replicates. With none, the control and the treatment stand in for
 * replicates, since most guides have no effect.
 */
export function fitVariance(control: Condition, treatment: Condition): VarianceModel {
  const replicated = [control, treatment].filter(({ counts }) => counts.length > 1);
  const both = {
    counts: [...control.counts, ...treatment.counts],
    sizes: [...control.sizes, ...treatment.sizes],
  };
  return fitTrend((replicated.length > 0 ? replicated : [both]).flatMap(guideDispersions));
}
