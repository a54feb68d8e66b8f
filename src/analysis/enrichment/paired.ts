// Paired replicates: sample i of the control and sample i of the treatment share a history, such as
// an infection, so a guide's level may differ between pairs without that being noise.
import { type GuideScores, scoreGuides } from './guide-scores.js';
import {
  type Condition,
  dispersionAt,
  fitTrend,
  medianShare,
  type Point,
  type VarianceModel,
} from './mean-variance.js';

const replicate = ({ counts, sizes }: Condition, i: number): Condition => ({
  counts: [counts[i]],
  sizes: [sizes[i]],
});

/**
 * A moment estimate of a guide's dispersion, from how its pairs differ in fold change. If a share s
 * of a pair's n reads is expected in the treatment, its reads there have the variance
 * w + 2 × dispersion × w², where w = n s (1 - s).
 */
function pairedDispersion(control: Condition, treatment: Condition, guide: number): Point[] {
  const pairs = control.counts
    .map((sample, i) => ({
      x: sample[guide],
      y: treatment.counts[i][guide],
      sizeX: control.sizes[i],
      sizeY: treatment.sizes[i],
    }))
    .filter(({ x, y }) => x + y > 0);
  // Mantel and Haenszel's common fold change is after / before.
  let [before, after, reads, size] = [0, 0, 0, 0];
  for (const { x, y, sizeX, sizeY } of pairs) {
    before += (x * sizeY) / (sizeX + sizeY);
    after += (y * sizeX) / (sizeX + sizeY);
    reads += x + y;
    size += sizeX + sizeY;
  }
  if (pairs.length < 2 || before === 0 || after === 0) return [];
  let [pearson, weights, squares] = [0, 0, 0];
  for (const { x, y, sizeX, sizeY } of pairs) {
    const share = (sizeY * after) / (sizeY * after + sizeX * before);
    const weight = (x + y) * share * (1 - share);
    pearson += (y - (x + y) * share) ** 2 / weight;
    weights += weight;
    squares += weight ** 2;
  }
  const excess = pearson / medianShare(pairs.length - 1) - (pairs.length - 1);
  return [{ mean: reads / size, dispersion: excess / (2 * (weights - squares / weights)) }];
}

/** The noise within pairs. It takes two pairs or more. */
export function fitPairedVariance(control: Condition, treatment: Condition): VarianceModel {
  const guides = [...control.counts[0].keys()];
  return fitTrend(guides.flatMap((guide) => pairedDispersion(control, treatment, guide)));
}

/**
 * Scores each pair alone, and adds up the scores with weights for their precision (Stouffer's
 * method). A guide stays one observation, so an outlier does not count once for each pair.
 */
export function scorePairedGuides(
  control: Condition,
  treatment: Condition,
  model: VarianceModel,
): GuideScores {
  const pairs = control.counts.map((_, i) =>
    scoreGuides(replicate(control, i), replicate(treatment, i), model),
  );
  const z = new Float64Array(control.counts[0].length);
  const lfc = new Float64Array(z.length);
  for (let guide = 0; guide < z.length; guide++) {
    let total = 0;
    for (const [i, scores] of pairs.entries()) {
      const reads = control.counts[i][guide] + treatment.counts[i][guide];
      if (reads === 0) continue;
      const mean = reads / (control.sizes[i] + treatment.sizes[i]);
      const poisson = (1 / control.sizes[i] + 1 / treatment.sizes[i]) / mean;
      const precision = 1 / (poisson + 2 * dispersionAt(model, mean));
      z[guide] += Math.sqrt(precision) * scores.z[guide];
      lfc[guide] += precision * scores.lfc[guide];
      total += precision;
    }
    if (total === 0) continue;
    z[guide] /= Math.sqrt(total);
    lfc[guide] /= total;
  }
  return { z, lfc };
}
