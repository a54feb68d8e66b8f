import { BandseqError, option, type Warning } from '../../../error.js';
import { version } from '../../../version.js';
import { type Database, DEFAULT_DATABASE, writeDatabase } from '../database.js';
import { checkNewNames, claimName } from '../names.js';
import type { SqlValue, StoreOptions } from '../types.js';
import { storeWarnings } from '../warnings.js';
import { type GuideTests, storeGuideTests } from './guide-tests.js';

/** Where a comparison came from. */
export interface Comparison {
  name: string;
  control: string[];
  treatment: string[];
  /** The count table, unless the samples were stored ones. */
  counts?: string;
  parameters: object;
}

/** Rank aggregation in one direction. */
export interface DirectedTest {
  rank: number;
  p: number;
  fdr: number;
  score: number;
  goodGuides: number;
}

export interface GeneTest {
  gene: string;
  guides: number;
  lfc: number;
  controlReads: number;
  treatmentReads: number;
  fisherLfc: number;
  fisherP: number;
  fisherFdr: number;
  neg: DirectedTest;
  pos: DirectedTest;
  /** A control is tested like any gene, but is never a hit. */
  isControl?: boolean;
}

/** Fails now, before any work, if this comparison could not be stored later. */
export function checkNewComparison(name: string, options: StoreOptions): Promise<void> {
  return checkNewNames('comparison', [name], options);
}

function directedValues({ rank, p, fdr, score, goodGuides }: DirectedTest): number[] {
  return [rank, p, fdr, score, goodGuides];
}

/** Inside a write: adds the comparison without its results, and gives its id. */
export function insertComparison(
  database: Database,
  { name, control, treatment, counts, parameters }: Comparison,
  options: StoreOptions,
): number {
  claimName(database, 'comparison', name, options);
  const { lastInsertRowid: id } = database
    .prepare('INSERT INTO comparison VALUES (NULL, ?, ?, ?, ?, ?, ?)')
    .run(
      name,
      JSON.stringify(control),
      JSON.stringify(treatment),
      counts ?? null,
      JSON.stringify(parameters),
      version,
    );
  return Number(id);
}

/** Stores a comparison whole or not at all. */
export function storeComparison(
  comparison: Comparison,
  tests: GeneTest[],
  guideTests: GuideTests,
  warnings: Warning[],
  options: StoreOptions,
): Promise<void> {
  return writeDatabase(options.db ?? DEFAULT_DATABASE, (database) => {
    const id = insertComparison(database, comparison, options);
    const insert = database.prepare(`INSERT INTO gene_test VALUES (?${', ?'.repeat(19)})`);
    for (const test of tests) {
      insert.run(
        [id, test.gene, test.guides, test.lfc, test.controlReads, test.treatmentReads],
        [test.fisherLfc, test.fisherP, test.fisherFdr],
        directedValues(test.neg),
        directedValues(test.pos),
        Number(test.isControl ?? false),
      );
    }
    storeGuideTests(database, id, guideTests);
    storeWarnings(database, 'comparison', id, warnings);
  });
}

/** Checks the name of a stored comparison, or with no name gives that of the only one. */
export function findComparison(database: Database, path: string, name?: string): string {
  const names = database
    .prepare<[], string>('SELECT name FROM comparison ORDER BY id')
    .pluck()
    .all();
  if (name === undefined ? names.length === 1 : names.includes(name)) return name ?? names[0];
  if (names.length === 0)
    throw new BandseqError('BAD_INPUT', `${path}: has no comparison; run bandseq enrich first`);
  const shown = names.map((known) => `"${known}"`).join(', ');
  if (name !== undefined)
    throw new BandseqError('BAD_INPUT', `${path}: has no comparison "${name}"; it has ${shown}`);
  throw new BandseqError(
    'BAD_USAGE',
    `${path}: has several comparisons (${shown}); choose one with ${option('comparison')}`,
  );
}

/** Rows of `gene_tests`. `columns` and `order` are SQL, so never a user's text. */
export function readGeneTests(
  database: Database,
  comparison: string,
  columns: string[],
  order: string,
): SqlValue[][] {
  return database
    .prepare<[string], SqlValue[]>(
      `SELECT ${columns.join(', ')} FROM gene_tests WHERE comparison = ? ORDER BY ${order}`,
    )
    .raw()
    .all(comparison);
}
