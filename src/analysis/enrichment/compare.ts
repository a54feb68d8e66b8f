import type { Warning } from '../../error.js';
import type { GeneTest } from '../../storage/sqlite/screen/comparisons.js';
import type { GuideTests } from '../../storage/sqlite/screen/guide-tests.js';
import { controlNull, requireControlGroups } from './control-null.js';
import { groupByGene, testGenes } from './gene-tests.js';
import { type GuideScores, scoreGuides } from './guide-scores.js';
import { testGuides } from './guide-tests.js';
import { libraryNull, movedLibraryWarnings } from './library-null.js';
import { type Condition, fitVariance, type VarianceModel } from './mean-variance.js';
import type { NullModel } from './null-model.js';
import { fitPairedVariance, scorePairedGuides } from './paired.js';
import type { Screen } from './screen-counts.js';

interface Experiment extends Screen {
  /** The control, then the treatment. */
  conditions: Condition[];
  paired: boolean;
  against: 'library' | 'controls';
}

function score({ conditions, paired }: Experiment): [VarianceModel, GuideScores] {
  const [control, treatment] = conditions;
  // A single pair is the same as two samples.
  if (paired && control.counts.length > 1) {
    const model = fitPairedVariance(control, treatment);
    return [model, scorePairedGuides(control, treatment, model)];
  }
  const model = fitVariance(control, treatment);
  return [model, scoreGuides(control, treatment, model)];
}

/** The null models of depletion and of enrichment. */
function nullModels(
  { tested, controls, against }: Experiment,
  genes: number[][],
  { z, lfc }: GuideScores,
  warnings: Warning[],
): NullModel[] {
  const directions = [z, z.map((value) => -value)];
  if (against === 'library') {
    warnings.push(...movedLibraryWarnings(lfc, tested, controls));
    return directions.map((scores) => libraryNull(scores, genes, tested));
  }
  const groups = requireControlGroups(genes, controls, warnings);
  return directions.map((scores) => controlNull(scores, tested, groups));
}

/** Tests every guide and gene of samples that have their size factors. */
export function compare(
  experiment: Experiment,
  warnings: Warning[],
): { tests: GeneTest[]; guideTests: GuideTests; dispersion: VarianceModel } {
  const { table, conditions, tested, distinct } = experiment;
  const [dispersion, scores] = score(experiment);
  const genes = groupByGene(table.genes, tested);
  const nulls = nullModels(experiment, [...genes.values()], scores, warnings);
  return {
    tests: testGenes(genes, experiment.controlGenes, conditions, scores, nulls, distinct),
    guideTests: testGuides(table, tested, conditions, dispersion, scores, nulls),
    dispersion,
  };
}
