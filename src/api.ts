// The public library. Each function loads its code on first use, so a command pays for no other.
import { statSync } from 'node:fs';
import type {
  DesignOptions,
  DesignSummary,
  EnrichOptions,
  EnrichSummary,
} from './analysis/enrichment/options.js';
import type { NetworkOptions, NetworkSummary } from './analysis/network/options.js';
import type { AnnotateOptions, AnnotateSummary } from './workflows/annotate-options.js';
import type { DemoOptions, DemoSummary } from './workflows/demo/demo.js';
import { checkChoice, fileError, option } from './error.js';
import type { ExportOptions, SqlOptions, SqlOutputOptions, SqlRow } from './export/options.js';
import type { IndexOptions } from './index/build.js';
import type { FuzzyIndexInfo, IndexInfo } from './index/describe.js';
import type { Plan, PlanJob, PlanOptions } from './workflows/plan/options.js';
import type { SplitJob, SplitState } from './workflows/split.js';
import type { BreakpointsOptions, BreakpointsSummary } from './query/assembly/options.js';
import type { CountOptions, CountSample, CountSummary } from './query/guides/options.js';
import type { QueryOptions, QuerySummary, SheetOptions } from './query/genome/options.js';
import type { ReportOptions, ReportSummary } from './report/options.js';
import type { TaskOptions } from './runtime/tasks.js';
import type { ScreenOptions, ScreenSummary } from './workflows/screen/options.js';
import type { DatabaseInfo, Verification } from './storage/sqlite/types.js';
import { givenOptions, required } from './system/given-options.js';

export { BandseqError, type ErrorCode } from './error.js';
export { FuzzyIndex } from './index/fuzzy/fuzzy-index.js';
export type {
  DistanceMatch,
  FuzzyIndexOptions,
  FuzzyParameters,
  JaccardMatch,
} from './index/fuzzy/fuzzy-options.js';
export type { Progress } from './runtime/options.js';
export { version } from './version.js';

// What each function below takes and gives, in their order.
export type { IndexOptions, IndexInfo };
export type { QueryOptions, SheetOptions, QuerySummary };
export type { AnnotateOptions, AnnotateSummary };
export type { DesignOptions, DesignSummary, EnrichOptions, EnrichSummary };
export type { ScreenOptions, ScreenSummary };
export type { CountOptions, CountSample, CountSummary };
export type { BreakpointsOptions, BreakpointsSummary };
export type { NetworkOptions, NetworkSummary };
export type { SplitJob, SplitState, TaskOptions };
export type { PlanJob, PlanOptions, Plan };
export type { SqlOptions, SqlOutputOptions, SqlRow };
export type { ExportOptions };
export type { ReportOptions, ReportSummary };
export type { FuzzyIndexInfo, DatabaseInfo, Verification };
export type { DemoOptions, DemoSummary };

function givenQueryOptions(options: QueryOptions): QueryOptions {
  return givenOptions(options, 'index', 'reads');
}

function givenCountOptions(options: CountOptions): CountOptions {
  const given = givenOptions(options, 'library');
  if (given.sampleSheet === undefined) required('samples', given.samples);
  return { ...given, samples: given.samples?.map((sample) => givenOptions(sample, 'reads')) };
}

/** A job for `split` or `plan`, with its options treated as its own function treats them. */
function givenJob<Job extends SplitJob>(job: Job, commands: Job['command'][]): Job {
  const given: SplitJob = givenOptions(job, 'command', 'options');
  checkChoice(option('command'), given.command, commands);
  if (given.command === 'query') return { ...job, options: givenQueryOptions(given.options) };
  if (given.command === 'count') return { ...job, options: givenCountOptions(given.options) };
  return { ...job, options: givenOptions(given.options) };
}

/** Indexes a reference genome or a guide library. */
export async function buildIndex(
  options: IndexOptions,
): Promise<IndexInfo & { warnings: string[] }> {
  return (await import('./index/build.js')).buildIndex(givenOptions(options, 'input', 'output'));
}

/** Runs each sample of a sheet on one loaded index. */
export function query(options: SheetOptions): Promise<QuerySummary[]>;
/** Maps one sample's reads, and stores its consensus, variants and breakpoints. */
export function query(options: QueryOptions): Promise<QuerySummary>;
export async function query(
  options: QueryOptions | SheetOptions,
): Promise<QuerySummary | QuerySummary[]> {
  const { query, querySheet } = await import('./query/genome/query.js');
  const given = givenOptions(options, 'index');
  return 'sampleSheet' in given ? querySheet(given) : query(givenQueryOptions(given));
}

/** Gives a reference's genes, and their variants' effects, to samples that are already stored. */
export async function annotate(options: AnnotateOptions): Promise<AnnotateSummary> {
  return (await import('./workflows/annotate.js')).annotate(givenOptions(options, 'annotation'));
}

/** Estimates each gene's effect in each condition of a design matrix, and stores the comparison. */
export function enrich(options: DesignOptions): Promise<DesignSummary>;
/** Tests each gene of a screen for depletion and enrichment, and stores the comparison. */
export function enrich(options: EnrichOptions): Promise<EnrichSummary>;
export async function enrich(
  options: EnrichOptions | DesignOptions,
): Promise<EnrichSummary | DesignSummary> {
  const given = givenOptions(options);
  if ('design' in given)
    return (await import('./analysis/enrichment/design/design.js')).enrichDesign(
      givenOptions(given, 'design'),
    );
  return (await import('./analysis/enrichment/enrich.js')).enrich(
    givenOptions(given, 'control', 'treatment'),
  );
}

/** Counts a screen's two samples, tests the genes, and writes the table of Fisher's test. */
export async function screen(options: ScreenOptions): Promise<ScreenSummary> {
  const given = givenOptions(options, 'library', 'control', 'experiment', 'output');
  return (await import('./workflows/screen/screen.js')).screen(given);
}

/** Counts the reads of screen samples by guide, and stores the counts. */
export async function count(options: CountOptions): Promise<CountSummary> {
  return (await import('./query/guides/count.js')).count(givenCountOptions(options));
}

/** Sums molecules into coverage, and stores it with the positions that too few of them support. */
export async function breakpoints(options: BreakpointsOptions): Promise<BreakpointsSummary> {
  return (await import('./query/assembly/breakpoints.js')).breakpoints(givenOptions(options));
}

/** Infers a gene regulatory network from an expression matrix, or imports one, and stores it. */
export async function network(options: NetworkOptions): Promise<NetworkSummary> {
  return (await import('./analysis/network/network.js')).network(givenOptions(options));
}

/** Starts a job whose tasks other processes run, and lists those of its first stage. */
export async function split(job: SplitJob): Promise<SplitState> {
  return (await import('./workflows/split.js')).split(givenJob(job, ['query', 'count', 'network']));
}

/** Runs one task of a split job. */
export async function runTask(options: TaskOptions): Promise<{ stage: string; chunks: number }> {
  return (await import('./runtime/tasks.js')).runListedTask(
    givenOptions(options, 'workDir', 'task'),
  );
}

/** Goes on with a split job: lists the tasks that are left or come next, or stores the results. */
export async function merge(workDir: string): Promise<SplitState> {
  return (await import('./workflows/split.js')).merge(required('workDir', workDir));
}

/** Times a sample of a job's input, and predicts the whole job's time and cost. */
export async function plan(job: PlanJob, options: PlanOptions = {}): Promise<Plan> {
  const given = givenJob(job, ['query', 'count']);
  return (await import('./workflows/plan/plan.js')).plan(given, givenOptions(options));
}

/** Writes the rows of one read-only statement to a file or stream, as they are found. */
export function sql(options: SqlOutputOptions): Promise<undefined>;
/** Returns the rows of one read-only statement. */
export function sql(options: SqlOptions): Promise<SqlRow[]>;
export async function sql(options: SqlOptions | SqlOutputOptions): Promise<SqlRow[] | undefined> {
  const { sqlRows, writeSql } = await import('./export/sql.js');
  const given = givenOptions(options, 'query');
  if (!('output' in given)) return sqlRows(given);
  await writeSql(given);
  return undefined;
}

/** Writes stored results in a standard format. */
export async function exportResults(options: ExportOptions): Promise<void> {
  return (await import('./export/export.js')).exportResults(
    givenOptions(options, 'kind', 'output'),
  );
}

/** Writes the stored results as one self-contained HTML file. */
export async function report(options: ReportOptions = {}): Promise<ReportSummary> {
  return (await import('./report/report.js')).report(givenOptions(options));
}

/** Tells an index from a database. Throws if there is nothing at the path. */
function isExistingFolder(path: string): boolean {
  required('path', path);
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Describes an index or a results database. */
export async function info(path: string): Promise<IndexInfo | FuzzyIndexInfo | DatabaseInfo> {
  if (isExistingFolder(path)) return (await import('./index/describe.js')).describeFolder(path);
  return (await import('./storage/sqlite/select.js')).describeDatabase(path);
}

/** Reads all of an index or a results database, and lists any damage. Throws if it cannot be opened. */
export async function verify(path: string): Promise<Verification> {
  if (isExistingFolder(path))
    return (await import('./storage/level/verify-index.js')).verifyIndex(path);
  return (await import('./storage/sqlite/verify-database.js')).verifyDatabase(path);
}

/** Simulates data with known answers in a folder, and runs the main jobs on it. */
export async function demo(options: DemoOptions = {}): Promise<DemoSummary> {
  return (await import('./workflows/demo/demo.js')).demo(givenOptions(options));
}
