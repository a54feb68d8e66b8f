import { BandseqError, checkChoice, option } from '../error.js';
import { batched, type Pieces, writeOutput } from '../formats/output.js';
import { findComparison } from '../storage/sqlite/screen/comparisons.js';
import { type Database, DEFAULT_DATABASE, readDatabase } from '../storage/sqlite/database.js';
import { readCounts } from '../storage/sqlite/screen/guide-counts.js';
import { findSample, listSamples, type StoredSample } from '../storage/sqlite/samples.js';
import type { SampleKind } from '../storage/sqlite/types.js';
import { exportBreakpoints } from './breakpoints.js';
import { findCohort, type CohortSample } from './cohort.js';
import { exportCohortVcf } from './cohort-vcf.js';
import { exportCoverage } from './coverage.js';
import { refuseOverwrite } from './destination.js';
import { exportFullAlignment } from './full-alignment.js';
import { exportFasta, exportVcf } from './genome.js';
import { exportGuides } from './guides.js';
import { type Mask, readMask } from './mask.js';
import { withParalogSites } from './paralog-sites.js';
import { exportEdges, exportVertices } from './network.js';
import type { ExportKind, ExportOptions } from './options.js';
import { exportQc } from './qc.js';
import { exportCounts, exportGenes } from './screen.js';
import { exportAlignment, exportDistances } from './snps.js';

type Request = ExportOptions & { db: string };

/** Checks what it can before it returns, so that a mistake leaves no output at all. */
type Exporter = (database: Database, request: Request) => Pieces | Promise<Pieces>;

/** Names joined by commas, unless the whole text names a sample. */
function sampleNames(database: Database, text?: string): string[] | undefined {
  if (text === undefined) return undefined;
  return listSamples(database).some(({ name }) => name === text) ? [text] : text.split(',');
}

/**
 * Refuses an option that this kind of export ignores, since the user would think that it had
 * applied.
 */
function refuseInapplicableOptions(options: ExportOptions): void {
  const { kind } = options;
  const ofComparison = kind === 'genes' || kind === 'guides';
  const applies = {
    sample: !ofComparison,
    comparison: ofComparison,
    mageck: ofComparison,
    assembly: kind === 'breakpoints',
    full: kind === 'alignment',
    mask: kind === 'alignment' || kind === 'distances',
    minWeight: kind === 'edges' || kind === 'vertices',
  };
  const inapplicable = (Object.keys(applies) as (keyof typeof applies)[]).find(
    (name) => options[name] && !applies[name],
  );
  if (inapplicable)
    throw new BandseqError('BAD_USAGE', `export ${kind} takes no ${option(inapplicable)}`);
}

function cohortOf(
  database: Database,
  { db, sample }: Request,
  minSamples?: number,
): CohortSample[] {
  return findCohort(database, db, sampleNames(database, sample), minSamples);
}

function sampleOf(
  database: Database,
  { db, sample }: Request,
  ...kinds: SampleKind[]
): StoredSample {
  return findSample(database, db, kinds, sample);
}

async function maskOf(
  database: Database,
  cohort: CohortSample[],
  { mask }: { mask?: string },
): Promise<Mask> {
  return withParalogSites(database, cohort, await readMask(mask, cohort[0].contigs));
}

const EXPORTERS: Record<ExportKind, Exporter> = {
  vcf: (database, request) => {
    const cohort = cohortOf(database, request);
    return batched(
      cohort.length === 1 ? exportVcf(database, cohort[0]) : exportCohortVcf(database, cohort),
    );
  },
  alignment: async (database, request) => {
    const cohort = cohortOf(database, request, request.full ? 1 : 2);
    const mask = await maskOf(database, cohort, request);
    return batched((request.full ? exportFullAlignment : exportAlignment)(database, cohort, mask));
  },
  distances: async (database, request) => {
    const cohort = cohortOf(database, request, 2);
    const mask = await maskOf(database, cohort, request);
    return batched(exportDistances(database, cohort, mask, request.output));
  },
  fasta: (database, request) =>
    batched(exportFasta(database, sampleOf(database, request, 'genome'))),
  coverage: (database, request) =>
    batched(exportCoverage(database, sampleOf(database, request, 'genome', 'extents'))),
  breakpoints: (database, request) =>
    exportBreakpoints(database, sampleOf(database, request, 'genome', 'extents'), request),
  edges: (database, request) =>
    batched(exportEdges(database, sampleOf(database, request, 'network'), request)),
  vertices: (database, request) =>
    batched(exportVertices(database, sampleOf(database, request, 'network'), request)),
  counts: (database, { db, sample, output }) =>
    batched(exportCounts(readCounts(database, db, sampleNames(database, sample)), output)),
  qc: (database, request) =>
    batched(exportQc(database, request, sampleNames(database, request.sample))),
  genes: (database, request) =>
    batched(
      exportGenes(database, findComparison(database, request.db, request.comparison), request),
    ),
  guides: (database, request) =>
    batched(
      exportGuides(database, findComparison(database, request.db, request.comparison), request),
    ),
};

export async function exportResults(options: ExportOptions): Promise<void> {
  const { db = DEFAULT_DATABASE, output } = options;
  const kinds = Object.keys(EXPORTERS) as ExportKind[];
  const exporter =
    EXPORTERS[checkChoice(option('kind', 'the kind of export'), options.kind, kinds)];
  refuseInapplicableOptions(options);
  if (Number.isNaN(options.minWeight))
    throw new BandseqError('BAD_USAGE', `${option('minWeight')} must be a number, not NaN`);
  if (options.mask === '') throw new BandseqError('BAD_USAGE', `${option('mask')} needs a path`);
  if (options.mask !== undefined) refuseOverwrite(output, options.mask, 'mask');
  refuseOverwrite(output, db);
  await readDatabase(db, async (database) =>
    writeOutput(output, await exporter(database, { ...options, db })),
  );
}
