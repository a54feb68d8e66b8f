import { BandseqError, checkChoice, messagesOf, option, type Warning } from '../../error.js';
import { readCountTable } from '../../formats/genes/count-table.js';
import { inputError } from '../../formats/input.js';
import { checkNewComparison, storeComparison } from '../../storage/sqlite/screen/comparisons.js';
import { DEFAULT_DATABASE, readDatabase } from '../../storage/sqlite/database.js';
import { type CountTable, readCounts } from '../../storage/sqlite/screen/guide-counts.js';
import { compare } from './compare.js';
import { findControls, requireControlGuides } from './control-guides.js';
import { onePerSequence, withGenes } from './guide-genes.js';
import { medianRatios, readTotals, relativeSizes } from './normalise.js';
import type { EnrichOptions, EnrichSummary, Normalisation, NormaliseOptions } from './options.js';
import { outsizedWarnings } from './outsized-genes.js';

const REPORTED_FDR = 0.05;

export function chooseNormalisation(options: NormaliseOptions): Normalisation {
  const { normalise, controlGuides } = options;
  const byControls =
    checkChoice(option('null'), options.null ?? 'library', ['library', 'controls']) === 'controls';
  if (controlGuides === undefined || byControls) {
    const method = normalise ?? (byControls ? 'control' : 'median');
    return checkChoice(option('normalise'), method, ['median', 'control', 'total']);
  }
  return checkChoice(
    `with ${option('controlGuides')}, ${option('normalise')}`,
    normalise ?? 'control',
    ['control'],
  );
}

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
  const { paired = false, null: against = 'library' } = options;
  checkConditions(control, treatment, paired);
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
  if (method === 'control' || against === 'controls') requireControlGuides(controls);
  const distinct = onePerSequence(table, guidesWithReads);
  const controlsWithReads = onePerSequence(
    table,
    guidesWithReads.filter((guide) => controls.guides.has(guide)),
  );
  const scalingGuides = method === 'control' ? controlsWithReads : distinct;
  const { sizes, normalisation } = normalise(table, scalingGuides, method, warnings);
  const conditions = [[0, control.length], [control.length]].map((range) => ({
    counts: table.counts.slice(...range),
    sizes: sizes.slice(...range),
  }));
  const { tests, guideTests, dispersion } = compare(
    {
      table,
      conditions,
      tested: guidesWithReads,
      distinct,
      controls: controlsWithReads,
      controlGenes: controls.genes,
      paired,
      against,
    },
    warnings,
  );
  const targets = tests.filter(({ isControl }) => !isControl);
  warnings.push(...outsizedWarnings(targets, REPORTED_FDR));

  const parameters = {
    normalisation,
    controlGuides,
    geneMap: options.geneMap,
    null: against,
    paired,
    sizeFactors: sizes,
    sampleReads: readTotals(table.counts, distinct),
    dispersion,
  };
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
    guides: guidesWithReads.length,
    normalisation,
    depleted: targets.filter(({ neg }) => neg.fdr <= REPORTED_FDR).length,
    enriched: targets.filter(({ pos }) => pos.fdr <= REPORTED_FDR).length,
    warnings: messagesOf(warnings),
  };
}
