import type { Destination } from '../formats/output.js';
import type { Cell } from '../formats/table/table-writer.js';
import type { Database } from '../storage/sqlite/database.js';
import { type GeneEffectRow, readGeneEffects } from '../storage/sqlite/screen/gene-effects.js';
import { delimitedLines } from './tables.js';

const COLUMNS = ['condition', 'gene', 'guides', 'effect', 'se', 'z', 'p', 'fdr'] as const;
const MAGECK_COLUMNS = ['beta', 'z', 'p-value', 'fdr', 'wald-p-value', 'wald-fdr'];

/** MAGeCK's beta is a natural log. It has two tests, and our one fills the columns of both. */
function mageckCells({ effect, z, p, fdr }: GeneEffectRow): Cell[] {
  return [(effect ?? 0) * Math.LN2, z, p, fdr, p, fdr];
}

/** A row for each condition and gene, or as `mageck mle` has it, one row for each gene. */
export function exportGeneEffects(
  database: Database,
  comparison: string,
  conditions: string[],
  { output, mageck }: { output: Destination; mageck?: boolean },
): Iterable<string> {
  const rows = conditions.flatMap((condition) => readGeneEffects(database, comparison, condition));
  if (!mageck) {
    const cells = rows.map((row) => COLUMNS.map((column) => row[column]));
    return delimitedLines(output, [...COLUMNS], cells);
  }
  const byGene = new Map<string, Cell[]>();
  for (const row of rows)
    byGene.set(row.gene, [
      ...(byGene.get(row.gene) ?? [row.gene, row.guides]),
      ...mageckCells(row),
    ]);
  const headings = conditions.flatMap((name) => MAGECK_COLUMNS.map((part) => `${name}|${part}`));
  return delimitedLines(output, ['Gene', 'sgRNA', ...headings], [...byGene.values()]);
}
