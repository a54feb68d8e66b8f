import { basename } from 'node:path';
import { enrich } from '../../analysis/enrichment/enrich.js';
import { chooseNormalisation } from '../../analysis/enrichment/screen-counts.js';
import { BandseqError, option } from '../../error.js';
import { refuseOverwrite } from '../../export/destination.js';
import { exportEnrichment } from '../../export/screen.js';
import { inputSize } from '../../formats/input.js';
import { batched, writeOutput } from '../../formats/output.js';
import { count } from '../../query/guides/count.js';
import type { LibraryOptions } from '../../query/guides/library.js';
import { checkNewComparison } from '../../storage/sqlite/screen/comparisons.js';
import { checkWritable, readDatabase } from '../../storage/sqlite/database.js';
import type { ScreenOptions, ScreenSummary } from './options.js';

export async function screen(options: ScreenOptions): Promise<ScreenSummary> {
  const {
    control,
    experiment,
    output,
    normalise,
    controlGuides,
    null: against,
    ...counting
  } = options;
  if (!output || /[\\/]$/.test(output))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('output', '-o')} needs the start of a file name, such as results/run1`,
    );
  const { db = `${output}.sqlite`, force } = options;
  const table = `${output}_gene_enrichment_calculation.csv`;
  const comparison = basename(output);
  const samples = [
    { name: `${comparison}_control`, reads: control },
    { name: `${comparison}_experiment`, reads: experiment },
  ];

  // Counting is the slow step, so what would stop a later one is checked first.
  chooseNormalisation(options);
  if (controlGuides !== undefined) await inputSize(controlGuides);
  checkWritable(table);
  refuseOverwrite(table, db);
  await checkNewComparison(comparison, { db, force });

  const countOptions: LibraryOptions = { ...counting, samples, db, needsGenes: true };
  const counted = await count(countOptions);
  const enrichment = await enrich({
    control: samples[0].name,
    treatment: samples[1].name,
    comparison,
    normalise,
    controlGuides,
    null: against,
    db,
    force,
  });
  await readDatabase(db, (database) =>
    writeOutput(table, batched(exportEnrichment(database, comparison))),
  );
  const warnings = [...counted.warnings, ...enrichment.warnings];
  return { table, db, count: counted, enrichment, warnings };
}
