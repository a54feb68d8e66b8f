import { BandseqError, checkChoice } from '../error.js';
import { batched, type Pieces, writeOutput } from '../formats/output.js';
import { findComparison } from '../storage/comparisons.js';
import { type Database, DEFAULT_DATABASE, readDatabase } from '../storage/database.js';
import { readCounts } from '../storage/guide-counts.js';
import { findSample, listSamples } from '../storage/samples.js';
import { exportBreakpoints } from './breakpoints.js';
import { findCohort } from './cohort.js';
import { exportCohortVcf } from './cohort-vcf.js';
import { exportCoverage } from './coverage.js';
import { exportFasta, exportVcf } from './genome.js';
import { exportEdges, exportVertices } from './network.js';
import type { ExportKind, ExportOptions } from './options.js';
import { refuseOverwrite } from './overwrite.js';
import { exportCounts, exportGenes } from './screen.js';
import { exportAlignment, exportDistances } from './snps.js';

/** Checks what it can before it returns, so that a mistake leaves no output at all. */
type Exporter = (
  database: Database,
  options: ExportOptions & { db: string },
) => Pieces | Promise<Pieces>;

/** Names joined by commas, unless the whole text names a sample. */
function sampleNames(database: Database, text?: string): string[] | undefined {
  if (text === undefined) return undefined;
  return listSamples(database).some(({ name }) => name === text) ? [text] : text.split(',');
}

/** A flag that this kind would ignore must not seem to have chosen the output. */
function refuseStrayFlags(options: ExportOptions): void {
  const { kind } = options;
  const own = {
    sample: kind !== 'genes',
    comparison: kind === 'genes',
    mageck: kind === 'genes',
    assembly: kind === 'breakpoints',
    minWeight: kind === 'edges' || kind === 'vertices',
  };
  const stray = (Object.keys(own) as (keyof typeof own)[]).find(
    (flag) => options[flag] && !own[flag],
  );
  if (stray)
    throw new BandseqError(
      'BAD_USAGE',
      `export ${kind} takes no --${stray.replace('minWeight', 'min-weight')}`,
    );
}

const EXPORTERS: Record<ExportKind, Exporter> = {
  vcf: (database, { db, sample }) => {
    const cohort = findCohort(database, db, sampleNames(database, sample));
    return batched(
      cohort.length === 1 ? exportVcf(database, cohort[0]) : exportCohortVcf(database, cohort),
    );
  },
  alignment: (database, { db, sample }) =>
    batched(exportAlignment(database, findCohort(database, db, sampleNames(database, sample), 2))),
  distances: (database, { db, sample, output }) =>
    batched(
      exportDistances(database, findCohort(database, db, sampleNames(database, sample), 2), output),
    ),
  fasta: (database, { db, sample }) =>
    batched(exportFasta(database, findSample(database, db, ['genome'], sample))),
  coverage: (database, { db, sample }) =>
    batched(exportCoverage(database, findSample(database, db, ['genome', 'extents'], sample))),
  breakpoints: (database, options) =>
    exportBreakpoints(
      database,
      findSample(database, options.db, ['genome', 'extents'], options.sample),
      options,
    ),
  edges: (database, options) =>
    batched(
      exportEdges(database, findSample(database, options.db, ['network'], options.sample), options),
    ),
  vertices: (database, options) =>
    batched(
      exportVertices(
        database,
        findSample(database, options.db, ['network'], options.sample),
        options,
      ),
    ),
  counts: (database, { db, sample, output }) =>
    batched(exportCounts(readCounts(database, db, sampleNames(database, sample)), output)),
  genes: (database, options) =>
    batched(
      exportGenes(database, findComparison(database, options.db, options.comparison), options),
    ),
};

export async function exportResults(options: ExportOptions): Promise<void> {
  const { db = DEFAULT_DATABASE, output } = options;
  const exporter =
    EXPORTERS[
      checkChoice('the kind of export', options.kind, Object.keys(EXPORTERS) as ExportKind[])
    ];
  refuseStrayFlags(options);
  refuseOverwrite(output, db);
  await readDatabase(db, async (database) =>
    writeOutput(output, await exporter(database, { ...options, db })),
  );
}
