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

interface Point {
  mean: number;
  dispersion: number;
}

const MOST_BINS = 20;
const LEAST_IN_BIN = 100;

/** The sum of the size factors, and of their squares. */
export function sizeSums({ sizes }: Condition): [sum: number, squares: number] {
  return [sizes.reduce((sum, size) => sum + size), sizes.reduce((sum, size) => sum + size ** 2, 0)];
}

/** Each guide's own estimate. The median of many, not their mean, is on target. */
function guideDispersions(condition: Condition): Point[] {
  const { counts, sizes } = condition;
  const freedom = counts.length - 1;
  // Wilson and Hilferty's median of a chi-squared variable, over its mean.
  const medianShare = (1 - 2 / (9 * freedom)) ** 3;
  const [size, squares] = sizeSums(condition);
  const points: Point[] = [];
  for (let guide = 0; guide < counts[0].length; guide++) {
    let mean = 0;
    for (const sample of counts) mean += sample[guide] / size;
    if (mean === 0) continue;
    let scatter = 0;
    for (let s = 0; s < counts.length; s++)
      scatter += (counts[s][guide] - sizes[s] * mean) ** 2 / sizes[s];
    const excess = scatter / medianShare - freedom * mean;
    points.push({ mean, dispersion: excess / (mean * mean * (size - squares / size)) });
  }
  return points;
}

/** The middle of each of some equal groups of points, from low counts to high. */
function binned(points: Point[]): Point[] {
  const bins = Math.min(MOST_BINS, Math.ceil(points.length / LEAST_IN_BIN));
  points.sort((a, b) => a.mean - b.mean);
  return Array.from({ length: bins }, (_, bin) => {
    const own = points.slice((bin * points.length) / bins, ((bin + 1) * points.length) / bins);
    return {
      mean: own[own.length >> 1].mean,
      dispersion: median(own.map(({ dispersion }) => dispersion)),
    };
  });
}

/** Theil and Sen's slope on log scales. Held in [-1, 0], as hits must not pass for noise at high counts. */
function trendPower(bins: Point[]): number {
  const noisy = bins.filter(({ dispersion }) => dispersion > 0);
  const slopes = noisy.flatMap((low) =>
    noisy
      .filter((high) => high.mean > low.mean)
      .map((high) => Math.log(high.dispersion / low.dispersion) / Math.log(high.mean / low.mean)),
  );
  return slopes.length === 0 ? 0 : Math.max(-1, Math.min(0, median(slopes)));
}

/** Learns the noise from replicates; with none, from the two samples, as most guides do nothing. */
export function fitVariance(control: Condition, treatment: Condition): VarianceModel {
  const replicated = [control, treatment].filter(({ counts }) => counts.length > 1);
  const both = {
    counts: [...control.counts, ...treatment.counts],
    sizes: [...control.sizes, ...treatment.sizes],
  };
  const bins = binned((replicated.length > 0 ? replicated : [both]).flatMap(guideDispersions));
  const power = trendPower(bins);
  const scale = median(bins.map(({ mean, dispersion }) => dispersion / mean ** power));
  return { scale: Math.max(0, scale), power };
}
