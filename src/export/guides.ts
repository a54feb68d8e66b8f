import { BandseqError } from '../error.js';
import type { Destination } from '../formats/output.js';
import type { Cell } from '../formats/table/table-writer.js';
import type { Database } from '../storage/sqlite/database.js';
import { readConditions } from '../storage/sqlite/screen/gene-effects.js';
import { type GuideTestRow, readGuideTests } from '../storage/sqlite/screen/guide-tests.js';
import { delimitedLines } from './tables.js';

const COLUMNS = [
  ...(['guide', 'gene', 'control_mean', 'treatment_mean', 'lfc'] as const),
  ...(['neg_p', 'pos_p', 'fdr', 'z'] as const),
];

const MAGECK_HEADINGS = [
  ...['sgrna', 'Gene', 'control_count', 'treatment_count', 'control_mean', 'treat_mean', 'LFC'],
  ...['control_var', 'adj_var', 'score', 'p.low', 'p.high', 'p.twosided', 'FDR'],
  'high_in_treatment',
];

/** The sample variance, or 0 for one value. */
function variance(values: number[]): number {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return squares / Math.max(1, values.length - 1);
}

function mageckRow(row: GuideTestRow, sizeFactors: number[]): Cell[] {
  const normalised = (json: string, first: number): number[] =>
    (JSON.parse(json) as number[]).map((count, i) => count / sizeFactors[first + i]);
  const control = normalised(row.control_counts, 0);
  const treatment = normalised(row.treatment_counts, control.length);
  const lists = [control, treatment].map((counts) =>
    counts.map((count) => Number(count.toPrecision(5))).join('/'),
  );
  return [
    ...[row.guide, row.gene, ...lists, row.control_mean, row.treatment_mean, row.lfc],
    ...[variance(control), row.variance, Math.abs(row.z), row.neg_p, row.pos_p],
    ...[Math.min(1, 2 * row.neg_p, 2 * row.pos_p), row.fdr, row.lfc > 0 ? 'True' : 'False'],
  ];
}

/** Every guide's test: the most depleted first, or as MAGeCK has it, the most changed. */
export function exportGuides(
  database: Database,
  comparison: string,
  { db, output, mageck }: { db: string; output: Destination; mageck?: boolean },
): Iterable<string> {
  if (readConditions(database, comparison).length > 0)
    throw new BandseqError(
      'BAD_INPUT',
      `${db}: comparison "${comparison}" is of a design, which has effects of genes but no guide tests; export genes, or compare two conditions`,
    );
  const { rows, sizeFactors } = readGuideTests(database, db, comparison);
  if (mageck) rows.sort((a, b) => Math.abs(b.z) - Math.abs(a.z));
  const cells = rows.map((row) =>
    mageck ? mageckRow(row, sizeFactors) : COLUMNS.map((column) => row[column]),
  );
  return delimitedLines(output, mageck ? MAGECK_HEADINGS : COLUMNS, cells);
}
