import { median } from './median.js';

/** Median ratios are used only if at least this share of the guides has reads in every sample. */
const MIN_COMPLETE_SHARE = 0.5;

function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Each sample's reads for these guides. */
export function readTotals(counts: Float64Array[], guides: number[]): number[] {
  return counts.map((sample) => guides.reduce((sum, guide) => sum + sample[guide], 0));
}

/** Size factors in proportion to `depths`, with a geometric mean of 1. */
export function relativeSizes(depths: number[]): number[] {
  const typical = geometricMean(depths);
  return depths.map((depth) => depth / typical);
}

/**
 * Each sample's median, over `guides`, of the count divided by that guide's geometric mean
 * (Anders and Huber's size factor). Undefined if too many of the guides have a zero.
 */
export function medianRatios(counts: Float64Array[], guides: number[]): number[] | undefined {
  const complete = guides.filter((guide) => counts.every((sample) => sample[guide] > 0));
  if (complete.length < MIN_COMPLETE_SHARE * guides.length) return undefined;
  const means = complete.map((guide) => geometricMean(counts.map((sample) => sample[guide])));
  return counts.map((sample) => median(complete.map((guide, i) => sample[guide] / means[i])));
}
