import type { GuideTests } from '../../storage/sqlite/screen/guide-tests.js';
import type { CountTable } from '../../storage/sqlite/screen/guide-counts.js';
import { benjaminiHochberg } from './fdr.js';
import { type GuideScores, poolReplicates } from './guide-scores.js';
import { type Condition, dispersionAt, type VarianceModel } from './mean-variance.js';
import type { NullModel } from './null-model.js';

function normalisedMeans(condition: Condition): Float64Array {
  const { reads, size } = poolReplicates(condition);
  return reads.map((count) => count / size);
}

/** A row for every guide. Those with no read, which are not in `tested`, get p-values of 1. */
export function testGuides(
  { guides, genes }: CountTable,
  tested: number[],
  [control, treatment]: Condition[],
  model: VarianceModel,
  { z, lfc }: GuideScores,
  [neg, pos]: NullModel[],
): GuideTests {
  const byGuide = (values: number[]): Float64Array => {
    const all = new Float64Array(guides.length).fill(1);
    for (let i = 0; i < tested.length; i++) all[tested[i]] = values[i];
    return all;
  };
  const [negP, posP] = [neg, pos].map((side) => tested.map((guide) => side.guideP(guide)));
  const twoSided = negP.map((p, i) => Math.min(1, 2 * p, 2 * posP[i]));
  const controlMean = normalisedMeans(control);
  return {
    guides,
    genes,
    controlCounts: control.counts,
    treatmentCounts: treatment.counts,
    controlMean,
    treatmentMean: normalisedMeans(treatment),
    variance: controlMean.map((mean) => mean && mean + mean ** 2 * dispersionAt(model, mean)),
    lfc,
    z,
    negP: byGuide(negP),
    posP: byGuide(posP),
    fdr: byGuide(benjaminiHochberg(twoSided)),
  };
}
