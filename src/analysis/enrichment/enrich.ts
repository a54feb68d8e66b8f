import { BandseqError, checkChoice, messagesOf, option, type Warning } from '../../error.js';
import { readCountTable } from '../../formats/genes/count-table.js';
import { inputError } from '../../formats/input.js';
import { checkNewComparison, storeComparison } from '../../storage/sqlite/screen/comparisons.js';
import { DEFAULT_DATABASE, readDatabase } from '../../storage/sqlite/database.js';
import { type CountTable, readCounts } from '../../storage/sqlite/screen/guide-counts.js';
import { findControls, requireControlGuides } from './control-guides.js';
import { testGenes } from './gene-tests.js';
import { onePerSequence, withGenes } from './guide-genes.js';
import { fitVariance } from './mean-variance.js';
import { medianRatios, readTotals, relativeSizes } from './normalise.js';
import type { EnrichOptions, EnrichSummary, Normalisation, NormaliseOptions } from './options.js';
import { outsizedWarnings } from './outsized-genes.js';

const REPORTED_FDR = 0.05;

export function chooseNormalisation({ normalise, controlGuides }: NormaliseOptions): Normalisation {
  if (controlGuides === undefined)
    return checkChoice(option('normalise'), normalise ?? 'median', ['median', 'control', 'total']);
  return checkChoice(
    `with ${option('controlGuides')}, ${option('normalise')}`,
    normalise ?? 'control',
    ['control'],
  );
}

function checkConditions(control: string[], treatment: string[]): void {
  if (control.length === 0 || treatment.length === 0)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('control')} and ${option('treatment')} each need a sample`,
    );
  const twice = [...control, ...treatment].find((name, i, all) => all.indexOf(name) !== i);
  if (twice !== undefined)
    throw new BandseqError('BAD_USAGE', `sample "${twice}" is named twice; name each sample once`);
}

/** The counts of these samples, in this order. */
async function loadCounts(
  { counts: path, db = DEFAULT_DATABASE }: EnrichOptions,
  samples: string[],
  warnings: Warning[],
): Promise<CountTable> {
  if (path === undefined) return readDatabase(db, (database) => readCounts(database, db, samples));
  const table = await readCountTable(path);
  warnings.push(...table.warnings);
  const counts = samples.map((name) => {
    if (table.samples.includes(name)) return table.counts[table.samples.indexOf(name)];
    const shown = table.samples.map((sample) => `"${sample}"`).join(', ');
    throw inputError(path, `has no sample "${name}"; it has ${shown}`);
  });
  return { ...table, samples, counts };
}

/** Each sample's size factor, computed from the counts of `guides`. */
function normalise(
  { counts, samples }: CountTable,
  guides: number[],
  method: Normalisation,
  warnings: Warning[],
): { sizes: number[]; normalisation: Normalisation } {
  const what = method === 'control' ? 'control guides' : 'guides';
  const totals = readTotals(counts, guides);
  if (totals.includes(0)) {
    throw new BandseqError(
      'BAD_INPUT',
      `sample "${samples[totals.indexOf(0)]}" has no reads for any of the ${what}, so it cannot be compared`,
    );
  }
  const ratios = method === 'total' ? totals : medianRatios(counts, guides);
  if (ratios) return { sizes: relativeSizes(ratios), normalisation: method };
  warnings.push({
    code: 'sparse_counts',
    message: `most ${what} have no reads in some sample, so samples are scaled by those guides' total reads`,
  });
  return { sizes: relativeSizes(totals), normalisation: method === 'median' ? 'total' : method };
}

export async function enrich(options: EnrichOptions): Promise<EnrichSummary> {
  const [control, treatment] = [options.control, options.treatment].map((names) =>
    [names ?? []].flat(),
  );
  checkConditions(control, treatment);
  const method = chooseNormalisation(options);
  const { comparison = `${treatment.join('+')}_vs_${control.join('+')}`, controlGuides } = options;
  await checkNewComparison(comparison, options);

  const warnings: Warning[] = [];
  const loaded = await loadCounts(options, [...control, ...treatment], warnings);
  const table = await withGenes(loaded, options.geneMap, warnings);
  const guidesWithReads = [...table.guides.keys()].filter((i) =>
    table.counts.some((sample) => sample[i] > 0),
  );
  const controls = await findControls(table, controlGuides, warnings);
  const scaleBy = method === 'control' && requireControlGuides(controls);
  const scalingGuides = scaleBy
    ? guidesWithReads.filter((guide) => scaleBy.has(guide))
    : guidesWithReads;
  const { sizes, normalisation } = normalise(
    table,
    onePerSequence(table, scalingGuides),
    method,
    warnings,
  );
  const conditions = [[0, control.length], [control.length]].map((range) => ({
    counts: table.counts.slice(...range),
    sizes: sizes.slice(...range),
  }));
  const dispersion = fitVariance(conditions[0], conditions[1]);
  const distinct = onePerSequence(table, guidesWithReads);
  const tests = testGenes(table.genes, guidesWithReads, conditions, dispersion, distinct);
  for (const test of tests) test.isControl = controls.genes.has(test.gene);
  const targets = tests.filter(({ isControl }) => !isControl);
  warnings.push(...outsizedWarnings(targets, REPORTED_FDR));

  const sampleReads = readTotals(table.counts, distinct);
  const parameters = {
    normalisation,
    controlGuides,
    geneMap: options.geneMap,
    sizeFactors: sizes,
    sampleReads,
    dispersion,
  };
  await storeComparison(
    { name: comparison, control, treatment, counts: options.counts, parameters },
    tests,
    warnings,
    options,
  );
  return {
    comparison,
    genes: tests.length,
    guides: guidesWithReads.length,
    normalisation,
    depleted: targets.filter(({ neg }) => neg.fdr <= REPORTED_FDR).length,
    enriched: targets.filter(({ pos }) => pos.fdr <= REPORTED_FDR).length,
    warnings: messagesOf(warnings),
  };
}
