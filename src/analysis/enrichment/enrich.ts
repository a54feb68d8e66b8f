import { BandseqError, messagesOf, option, type Warning } from '../../error.js';
import { checkNewComparison, storeComparison } from '../../storage/sqlite/screen/comparisons.js';
import { compare } from './compare.js';
import { REPORTED_FDR } from './fdr.js';
import type { EnrichOptions, EnrichSummary } from './options.js';
import { outsizedWarnings } from './outsized-genes.js';
import { chooseNormalisation, loadScreen } from './screen-counts.js';

function checkConditions(control: string[], treatment: string[], paired: boolean): void {
  if (control.length === 0 || treatment.length === 0)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('control')} and ${option('treatment')} each need a sample`,
    );
  if (paired && control.length !== treatment.length)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('paired')} needs as many samples in ${option('control')} as in ${option('treatment')}, in the same order, not ${control.length} and ${treatment.length}`,
    );
  const twice = [...control, ...treatment].find((name, i, all) => all.indexOf(name) !== i);
  if (twice !== undefined)
    throw new BandseqError('BAD_USAGE', `sample "${twice}" is named twice; name each sample once`);
}

export async function enrich(options: EnrichOptions): Promise<EnrichSummary> {
  const [control, treatment] = [options.control, options.treatment].map((names) =>
    [names ?? []].flat(),
  );
  const { paired = false, null: against = 'library' } = options;
  checkConditions(control, treatment, paired);
  const method = chooseNormalisation(options);
  const { comparison = `${treatment.join('+')}_vs_${control.join('+')}` } = options;
  await checkNewComparison(comparison, options);

  const warnings: Warning[] = [];
  const screen = await loadScreen(options, [...control, ...treatment], method, warnings);
  const { table, sizes } = screen;
  const conditions = [[0, control.length], [control.length]].map((range) => ({
    counts: table.counts.slice(...range),
    sizes: sizes.slice(...range),
  }));
  const { tests, guideTests, dispersion } = compare(
    { ...screen, conditions, paired, against },
    warnings,
  );
  const targets = tests.filter(({ isControl }) => !isControl);
  const eitherWay = targets.map(({ gene, guides, neg, pos }) => ({
    gene,
    guides,
    fdr: Math.min(neg.fdr, pos.fdr),
  }));
  warnings.push(...outsizedWarnings(eitherWay));

  const parameters = { ...screen.parameters, paired, dispersion };
  await storeComparison(
    { name: comparison, control, treatment, counts: options.counts, parameters },
    tests,
    guideTests,
    warnings,
    options,
  );
  return {
    comparison,
    genes: tests.length,
    guides: screen.tested.length,
    normalisation: parameters.normalisation,
    depleted: targets.filter(({ neg }) => neg.fdr <= REPORTED_FDR).length,
    enriched: targets.filter(({ pos }) => pos.fdr <= REPORTED_FDR).length,
    warnings: messagesOf(warnings),
  };
}
