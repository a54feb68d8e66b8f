// A gene's effect in one condition, from those of its guides.
import { median } from '../median.js';
import type { GuideEffects } from './guide-effects.js';

/** The median of a chi-squared variable with one degree of freedom. */
const MEDIAN_SQUARE = 0.4549;
/** A guide counts as lying at most this many standard deviations from its gene's median guide. */
const MAX_DEVIATIONS = 2;

/**
 * How much the guides of a typical gene differ beyond the noise of their counts, as a variance.
 * Replicates cannot show it, since a guide's quirks repeat in each.
 */
export function betweenGuideVariance(genes: number[][], guides: GuideEffects): number {
  const { effect, nullVariance } = guides;
  const excesses: number[] = [];
  for (const gene of genes) {
    for (let i = 1; i < gene.length; i++) {
      const [a, b] = [gene[i - 1], gene[i]];
      const total = (effect[a] - effect[b]) ** 2 / MEDIAN_SQUARE;
      excesses.push((total - nullVariance[a] - nullVariance[b]) / 2);
    }
  }
  return Math.max(0, median(excesses) || 0);
}

/**
 * The mean of the guides' effects, weighted by precision, after outliers are pulled in. The standard
 * error is what the model gives, or what the guides' disagreement gives if that is more.
 */
export function combineGuides(
  gene: number[],
  { effect, variance, nullVariance }: GuideEffects,
  between: number,
): { effect: number; se: number } {
  const centre = median(gene.map((guide) => effect[guide]));
  const spread = median(gene.map((guide) => (effect[guide] - centre) ** 2)) / MEDIAN_SQUARE;
  const pulledIn = gene.map((guide) => {
    const reach = MAX_DEVIATIONS * Math.sqrt(Math.max(spread, variance[guide] + between));
    return Math.max(centre - reach, Math.min(centre + reach, effect[guide]));
  });
  // The guides that dropped least have the most reads. Weights from the variance at the fit, or
  // without the gene's own spread, would favour them.
  const weights = gene.map((guide) => 1 / (nullVariance[guide] + between + spread));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = pulledIn.reduce((sum, value, i) => sum + value * weights[i], 0) / total;
  let [expected, observed] = [0, 0];
  for (let i = 0; i < gene.length; i++) {
    expected += weights[i] ** 2 * (variance[gene[i]] + between);
    observed += (weights[i] * (pulledIn[i] - mean)) ** 2;
  }
  observed *= gene.length / Math.max(1, gene.length - 1);
  return { effect: mean, se: Math.sqrt(Math.max(expected, observed)) / total };
}
