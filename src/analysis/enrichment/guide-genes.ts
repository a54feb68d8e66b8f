import { BandseqError, option, type Warning } from '../../error.js';
import { mapGenes } from '../../formats/genes/gene-map.js';
import { showText } from '../../formats/text.js';
import type { CountTable } from '../../storage/sqlite/screen/guide-counts.js';

const GENE_MAP = "a table of each guide's id or sequence and its gene, such as a CHIP file";

/** Of these rows, one for each sequence, so that a shared guide's reads count once in a total. */
export function onePerSequence({ firstRows }: CountTable, rows: number[]): number[] {
  if (!firstRows) return rows;
  const seen = new Set<number>();
  return rows.filter((row) => seen.size < seen.add(firstRows[row]).size);
}

async function withGeneMap(
  table: CountTable,
  path: string,
  warnings: Warning[],
): Promise<CountTable> {
  const { guides, aliases, samples, lacksGenes } = table;
  const reads = table.firstRows ?? [...guides.keys()];
  const given = { ids: guides, aliases, genes: lacksGenes ? guides : table.genes, reads };
  const { ids, genes, sources } = await mapGenes(path, given, warnings);
  const firsts = new Map<number, number>();
  for (const [row, source] of sources.entries())
    if (!firsts.has(reads[source])) firsts.set(reads[source], row);
  return {
    guides: ids,
    genes,
    samples,
    counts: table.counts.map((sample) => Float64Array.from(sources, (source) => sample[source])),
    aliases: aliases && sources.map((source) => aliases[source]),
    firstRows: sources.map((source) => firsts.get(reads[source]) as number),
  };
}

/** The table with a gene for each guide: that of the map if there is one, or else its own. */
export async function withGenes(
  table: CountTable,
  geneMap: string | undefined,
  warnings: Warning[],
): Promise<CountTable> {
  if (geneMap !== undefined) return withGeneMap(table, geneMap, warnings);
  const { guides, genes } = table;
  if (table.lacksGenes)
    throw new BandseqError(
      'BAD_INPUT',
      `the counts name no genes, and ids such as ${showText(genes[0] === 'control' ? guides[0] : genes[0])} do not plainly hold them; give ${option('geneMap')} ${GENE_MAP}`,
    );
  if (genes.every((gene, row) => gene === guides[row]))
    warnings.push({
      code: 'guessed_genes',
      message: `every guide has its own id as its gene, so each is tested alone; to test genes, give --gene-map ${GENE_MAP}`,
    });
  return table;
}
