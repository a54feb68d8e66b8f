// A table that gives guides their genes, by id or by sequence, such as the Broad's CHIP files.
import type { Warning } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import { inputError, inputName } from '../input.js';
import { headerKey, omitsRowNameColumn, readTableWith } from '../table/table.js';
import { looksLikeNumber } from '../table/table-rows.js';
import { showText } from '../text.js';
import { dateWarnings, geneOrControl } from './gene-names.js';
import { isGuide } from './guide-list.js';
import { GENE_NAMES } from './library-columns.js';
import { distinctRows, geneWarnings, groupBySequence, type Guides } from './shared-guides.js';

const LAYOUT = "a gene map has a column of guides' ids or sequences, and a column named gene";
/** Between the genes of one cell. */
const GENE_SEPARATOR = /\s*[,;|]\s*/;
/** The warnings about a file's own genes, which a map replaces. */
const OUTDATED = ['guessed_genes', 'no_genes', 'shared_guides'];

/** Entry `i` of each list is row `i` of a library or count table. */
interface GuideRows {
  ids: string[];
  /** Another name by which a map may know each row, such as its sequence. */
  aliases?: string[];
  genes: string[];
  /** Rows with equal values hold the same reads. */
  reads: readonly (string | number)[];
}

/** A row for each guide and gene. `sources` has the given row that each came from. */
interface MappedRows {
  ids: string[];
  genes: string[];
  sources: number[];
}

/** Sequences match in either case, and as RNA. */
function keyOf(name: string): string {
  return /^[ACGTU;]{17,}$/i.test(name) ? name.toUpperCase().replaceAll('U', 'T') : name;
}

/** The table's cells by column. A header stays among them, since it names no guide. */
async function readColumns(path: string, warnings: Warning[]): Promise<string[][]> {
  const columns: string[][] = [];
  const { rows } = await readTableWith(path, 'a table of guide and gene', (rows) => {
    const { sample, commentedHeader, firstLine } = rows.layout;
    const shift = Number(omitsRowNameColumn(sample[0], sample.slice(1)));
    const width = Math.max(...sample.map((cells) => cells.length));
    for (let column = 0; column < width; column++)
      columns.push(commentedHeader ? [commentedHeader[column] ?? ''] : []);
    const addRows = (): void => {
      while (rows.next()) {
        if (rows.separator === ' ' && rows.filledWidth() > width)
          throw rows.error(`has ${rows.filledWidth()} cells, not ${width}; separate them by tabs`);
        const skipped = rows.line === firstLine ? shift : 0;
        for (const [column, cells] of columns.entries())
          cells.push(column < skipped ? '' : rows.name(column - skipped));
      }
    };
    return { rows, addRows };
  });
  warnings.push(...rows.warnings);
  return columns;
}

/** The column that a header calls the gene, or else the only one that could be. */
function findGeneColumn(path: string, columns: string[][]): string[] {
  for (const pattern of GENE_NAMES) {
    const named = columns.find(([name]) => new RegExp(`^(${pattern})$`).test(headerKey(name)));
    if (named) return named;
  }
  let found = columns.filter((cells) => cells.some(Boolean) && !isGuide(cells.at(-1) ?? ''));
  const prefer = (test: (cells: string[]) => boolean): void => {
    if (found.some(test)) found = found.filter(test);
  };
  prefer((cells) => cells.slice(1).some((cell) => /\p{L}/u.test(cell) && !looksLikeNumber(cell)));
  prefer((cells) => new Set(cells).size < cells.length);
  if (found.length !== 1) throw inputError(path, `no one column holds the genes; ${LAYOUT}`);
  return found[0];
}

/** Each guide's genes, by the column that names the most guides. */
async function readGeneMap(
  path: string,
  { ids, aliases = [] }: GuideRows,
  warnings: Warning[],
): Promise<Map<string, string[]>> {
  const columns = await readColumns(path, warnings);
  const [known, knownAliases] = [ids, aliases].map((names) => new Set(names.map(keyOf)));
  const matches = columns.map((cells) => {
    const keys = [...new Set(cells.map(keyOf))];
    return keys.filter((key) => known.has(key) || knownAliases.has(key)).length;
  });
  const most = Math.max(...matches);
  if (most === 0)
    throw inputError(path, `names none of the guides, such as ${showText(ids[0])}; ${LAYOUT}`);
  const keys = columns[matches.indexOf(most)];
  const genes = findGeneColumn(
    path,
    columns.filter((cells) => cells !== keys),
  );
  warnings.push(...dateWarnings(path, genes));
  // Where most cells join genes by ";" or "|", they are the pairs that constructs target.
  const arePairs = 2 * genes.filter((cell) => /[;|]/.test(cell)).length > genes.length;
  const map = new Map<string, string[]>();
  for (const [row, key] of keys.map(keyOf).entries()) {
    const own = arePairs ? [genes[row]] : genes[row].split(GENE_SEPARATOR).filter(Boolean);
    map.set(key, [...(map.get(key) ?? []), ...(own.length > 0 ? own : ['']).map(geneOrControl)]);
  }
  return map;
}

/** Gives each row the genes of the map. A guide's second gene gets a row named `<id>_<gene>`. */
export async function mapGenes(
  path: string,
  given: GuideRows,
  warnings: Warning[],
): Promise<MappedRows> {
  warnings.splice(0, Infinity, ...warnings.filter(({ code }) => !OUTDATED.includes(code)));
  const map = await readGeneMap(path, given, warnings);
  const found = given.ids.map(
    (id, row) => map.get(keyOf(id)) ?? (given.aliases && map.get(keyOf(given.aliases[row]))),
  );
  const missing = given.ids.filter((_, row) => !found[row]);
  if (missing.length > 0)
    warnings.push({
      code: 'unmapped_guides',
      message: `${inputName(path)}: lacks ${showNumber(missing.length)} of the ${showNumber(found.length)} guides, such as ${showText(missing[0])}; each keeps the gene that it had, or else is tested alone under its id`,
    });
  const pairs = found.flatMap((genes, source) =>
    (genes ?? [given.genes[source]]).map((gene) => ({ source, gene })),
  );
  const kept = distinctRows(
    pairs.map(({ source }) => given.reads[source]),
    pairs.map(({ gene }) => gene),
  ).map((pair) => pairs[pair]);
  const taken = new Set(given.ids);
  const ids = kept.map(({ source, gene }, row) => {
    let id = given.ids[source];
    if (kept[row - 1]?.source !== source) return id;
    while (taken.has(id)) id += `_${gene}`;
    taken.add(id);
    return id;
  });
  return { ids, genes: kept.map(({ gene }) => gene), sources: kept.map(({ source }) => source) };
}

/** The library with the genes of the map. Its guides keep their numbers. */
export async function mapLibrary(
  path: string,
  library: Guides,
  warnings: Warning[],
): Promise<Guides> {
  const { ids, genes } = library.rows ?? library;
  const aliases =
    library.rows?.guides.map((guide) => library.sequences[guide]) ?? library.sequences;
  const own = library.lacksGenes ? ids : genes;
  const mapped = await mapGenes(path, { ids, aliases, genes: own, reads: aliases }, warnings);
  const sequences = mapped.sources.map((row) => aliases[row]);
  const guides = groupBySequence(mapped.ids, sequences, mapped.genes);
  warnings.push(...geneWarnings(path, guides));
  return guides;
}
