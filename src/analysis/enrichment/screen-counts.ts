// What every test of a screen starts from: counts with their genes, controls and size factors.
import { BandseqError, checkChoice, option, type Warning } from '../../error.js';
import { readCountTable } from '../../formats/genes/count-table.js';
import { inputError } from '../../formats/input.js';
import { DEFAULT_DATABASE, readDatabase } from '../../storage/sqlite/database.js';
import { type CountTable, readCounts } from '../../storage/sqlite/screen/guide-counts.js';
import { findControls, requireControlGuides } from './control-guides.js';
import { onePerSequence, withGenes } from './guide-genes.js';
import { medianRatios, readTotals, relativeSizes } from './normalise.js';
import type { CountsOptions, Normalisation, NormaliseOptions } from './options.js';

export interface Screen {
  table: CountTable;
  /** The guides with a read in some sample. */
  tested: number[];
  /** Of those, one for each sequence. */
  distinct: number[];
  /** The control guides among those. */
  controls: number[];
  controlGenes: Set<string>;
  sizes: number[];
  /** What is stored with the comparison. */
  parameters: { normalisation: Normalisation } & Record<string, unknown>;
}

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

/** The counts of these samples, in this order. */
async function loadCounts(
  { counts: path, db = DEFAULT_DATABASE }: CountsOptions,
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

export async function loadScreen(
  options: CountsOptions,
  samples: string[],
  method: Normalisation,
  warnings: Warning[],
): Promise<Screen> {
  const { controlGuides, geneMap, null: against = 'library' } = options;
  const table = await withGenes(await loadCounts(options, samples, warnings), geneMap, warnings);
  const tested = [...table.guides.keys()].filter((i) =>
    table.counts.some((sample) => sample[i] > 0),
  );
  const found = await findControls(table, controlGuides, warnings);
  if (method === 'control' || against === 'controls') requireControlGuides(found);
  const distinct = onePerSequence(table, tested);
  const controls = onePerSequence(
    table,
    tested.filter((guide) => found.guides.has(guide)),
  );
  const scalingGuides = method === 'control' ? controls : distinct;
  const { sizes, normalisation } = normalise(table, scalingGuides, method, warnings);
  const parameters = {
    normalisation,
    controlGuides,
    geneMap,
    null: against,
    sizeFactors: sizes,
    sampleReads: readTotals(table.counts, distinct),
  };
  return { table, tested, distinct, controls, controlGenes: found.genes, sizes, parameters };
}
