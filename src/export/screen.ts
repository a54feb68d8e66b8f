import type { Destination } from '../formats/output.js';
import { tableLines } from '../formats/table/table-writer.js';
import { readGeneTests } from '../storage/sqlite/screen/comparisons.js';
import { readConditionTotals } from '../storage/sqlite/screen/condition-totals.js';
import type { Database } from '../storage/sqlite/database.js';
import type { CountTable } from '../storage/sqlite/screen/guide-counts.js';
import { readConditions } from '../storage/sqlite/screen/gene-effects.js';
import { exportGeneEffects } from './gene-effects.js';
import { delimitedLines, withoutSpaces } from './tables.js';

const rraColumns = (side: string): string[] =>
  ['rank', 'p', 'fdr', 'score', 'guides'].map((column) => `${side}_${column}`);

const GENE_COLUMNS = [
  ...['gene', 'guides', 'lfc', ...rraColumns('neg'), ...rraColumns('pos')],
  ...['control_reads', 'treatment_reads', 'fisher_lfc', 'fisher_p', 'fisher_fdr'],
];

/** MAGeCK's gene_summary headings, each with our column. */
const MAGECK_COLUMNS = [
  ['id', 'gene'],
  ['num', 'guides'],
  ...['neg', 'pos'].flatMap((side) => [
    [`${side}|score`, `${side}_score`],
    [`${side}|p-value`, `${side}_p`],
    [`${side}|fdr`, `${side}_fdr`],
    [`${side}|rank`, `${side}_rank`],
    [`${side}|goodsgrna`, `${side}_guides`],
    [`${side}|lfc`, 'lfc'],
  ]),
];

const ENRICHMENT_HEADINGS = [
  'Gene Name',
  'p-value',
  'Reads in Unsorted Population',
  'Total Reads in Unsorted Population',
  'Reads in Sorted Population',
  'Total Reads in Sorted Population',
];

export function exportCounts(table: CountTable, output: Destination): Iterable<string> {
  const genes = withoutSpaces(table.genes);
  const rows = withoutSpaces(table.guides).map((guide, i) => [
    guide,
    genes[i],
    ...table.counts.map((sample) => sample[i]),
  ]);
  return delimitedLines(output, ['sgRNA', 'Gene', ...withoutSpaces(table.samples)], rows);
}

/** Every test of every gene, the most depleted first. */
export function exportGenes(
  database: Database,
  comparison: string,
  { output, mageck }: { output: Destination; mageck?: boolean },
): Iterable<string> {
  const conditions = readConditions(database, comparison);
  if (conditions.length > 0)
    return exportGeneEffects(database, comparison, conditions, { output, mageck });
  const headings = mageck ? MAGECK_COLUMNS.map(([heading]) => heading) : GENE_COLUMNS;
  const columns = mageck ? MAGECK_COLUMNS.map(([, column]) => column) : GENE_COLUMNS;
  return delimitedLines(output, headings, readGeneTests(database, comparison, columns, 'neg_rank'));
}

/** The six-column CSV of Fisher's test. Fold change orders the p-values too small to tell apart. */
export function exportEnrichment(database: Database, comparison: string): Iterable<string> {
  // The genes' reads add up to more than the total where they share guides.
  const totals = readConditionTotals(database, comparison);
  const reads = ['control_reads', 'treatment_reads'].flatMap((column, condition) => [
    column,
    totals ? String(totals[condition]) : `sum(${column}) OVER ()`,
  ]);
  const order = 'fisher_p, abs(fisher_lfc) DESC, gene';
  const rows = readGeneTests(database, comparison, ['gene', 'fisher_p', ...reads], order);
  return tableLines('csv', ENRICHMENT_HEADINGS, rows);
}
