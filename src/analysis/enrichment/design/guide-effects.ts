// Each guide's effect in each condition, with its variance.
import { type Condition, dispersionAt, fitTrend, medianShare } from '../mean-variance.js';
import type { VarianceModel } from '../mean-variance.js';
import { poolReplicates } from '../guide-scores.js';
import { GuideRegression } from './regression.js';

/** One condition, by guide. Effects are natural logs, for a change of 1 in the model matrix. */
export interface GuideEffects {
  effect: Float64Array;
  variance: Float64Array;
  /** The variance if the guide had no effect in this condition. */
  nullVariance: Float64Array;
}

/** The trend counts for as much as this many residual degrees of freedom of a guide's own. */
const PRIOR_DEGREES = 10;
/** The trend has two parameters, so more guides than this add only time. */
const TREND_GUIDES = 10_000;
/** A typical screen's, to weigh the samples by until there is an estimate. */
const FIRST_TREND: VarianceModel = { scale: 0.05, power: 0 };
const TREND_ROUNDS = 2;

function fitDispersionTrend(
  regression: GuideRegression,
  guides: number[],
  means: Float64Array,
): VarianceModel {
  const stride = Math.ceil(guides.length / TREND_GUIDES);
  const chosen = guides.filter((_, i) => i % stride === 0);
  // The trend follows the median guide, whose statistic is below the mean.
  const share = medianShare(regression.degreesOfFreedom);
  let trend = FIRST_TREND;
  for (let round = 0; round < TREND_ROUNDS; round++) {
    const points = chosen.map((guide) => {
      regression.fit(guide, dispersionAt(trend, means[guide]));
      const dispersion = regression.dispersionFor(regression.pearson() / share);
      return { mean: means[guide], dispersion };
    });
    trend = fitTrend(points);
  }
  return trend;
}

/**
 * Fits the `tested` guides with the dispersion that is usual for their mean count. Each guide's
 * variances are then scaled by its own scatter around the fit, shrunk towards the usual.
 */
export function fitGuides(
  rows: number[][],
  samples: Condition,
  tested: number[],
): { conditions: GuideEffects[]; dispersion: VarianceModel } {
  const { counts, sizes } = samples;
  const { reads, size } = poolReplicates(samples);
  const means = reads.map((count) => count / size);
  const regression = new GuideRegression(rows, counts, sizes);
  const degrees = regression.degreesOfFreedom;
  // With no replicates all samples stand in for them, since most guides have no effect.
  const baselines = rows.map(() => [1]);
  const noise = degrees > 0 ? regression : new GuideRegression(baselines, counts, sizes);
  const dispersion = fitDispersionTrend(noise, tested, means);

  const conditions = rows[0].slice(1).map(() => ({
    effect: new Float64Array(means.length),
    variance: new Float64Array(means.length),
    nullVariance: new Float64Array(means.length),
  }));
  for (const guide of tested) {
    regression.fit(guide, dispersionAt(dispersion, means[guide]));
    const scatter = (PRIOR_DEGREES + regression.pearson()) / (PRIOR_DEGREES + degrees);
    for (let k = 0; k < conditions.length; k++) {
      conditions[k].effect[guide] = regression.coefficients[k + 1];
      conditions[k].variance[guide] = scatter * regression.variance(k + 1);
      conditions[k].nullVariance[guide] = scatter * regression.nullVariance(k + 1);
    }
  }
  return { conditions, dispersion };
}
