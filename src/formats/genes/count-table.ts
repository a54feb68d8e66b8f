// A count table: a guide, its gene (MAGeCK) or its id (PoolQ), and then a column for each sample.
import type { Warning } from '../../error.js';
import { inputError, inputName } from '../input.js';
import {
  filledCells,
  readTableWith,
  headerKey,
  omitsRowNameColumn,
  type TableRows,
} from '../table/table.js';
import { isTotal, looksLikeNumber } from '../table/table-rows.js';
import { showText } from '../text.js';
import { CountCells } from './count-cells.js';
import { dateWarnings, geneOrControl } from './gene-names.js';
import { genesFromIds, genesOfIds, holdsIds } from './genes-from-ids.js';
import { isGuide } from './guide-list.js';

export interface CountTable {
  guides: string[];
  genes: string[];
  samples: string[];
  /** `counts[sample][guide]` */
  counts: Float64Array[];
  /** Each guide's other name, if it has both an id and a sequence. */
  aliases?: string[];
  /** The first row with each row's reads, if some guide has a row for each of several genes. */
  firstRows?: number[];
  /** The table names no genes, so `genes` holds ids. */
  lacksGenes?: true;
  warnings: Warning[];
}

const LAYOUT = 'a count table has the columns sgRNA and gene, then one for each sample';
const GENE_NAME = /^(target|annotated|entrez)?(genes?(symbol|name|id)?|symbol)$|^entrez(id)?$/;
const GUIDE_NAME = /^((sgrna|grna|guide)(id|name)?|id|(construct|row)barcode)$/;
/** PoolQ's name for its second column. */
const IDS_NAME = /^(construct|(row)?barcode)ids?$/;
const WORDS = /^(\p{L}|$)/u;
const COUNT = /^[\d.,]+(e[+-]?\d+)?$/i;
const MISSING = /^(NA|N\/A|NaN|null|inf|)$/i;

/** The header with a name for each column, and whether it is the first row and not a comment. */
function findHeader({ path, layout }: TableRows): [header: string[], isRow: boolean] {
  const [first, ...others] = layout.sample;
  const isNamed = first.some(
    (name) => GENE_NAME.test(headerKey(name)) || GUIDE_NAME.test(headerKey(name)),
  );
  if (!isNamed && first.length > 2 && first.slice(2).every(looksLikeNumber)) {
    if (layout.commentedHeader) return [layout.commentedHeader, false];
    throw inputError(
      path,
      `line ${layout.firstLine}: expected a header that names the samples; ${LAYOUT}`,
    );
  }
  const header = filledCells(first);
  return [omitsRowNameColumn(header, others) ? ['', ...header] : header, true];
}

interface Columns {
  header: string[];
  /** 0 if the header is a comment. */
  headerLine: number;
  guide: number;
  /** The column of genes, or of what may prove to be ids. */
  gene?: number;
  isGeneNamed: boolean;
  sequence?: number;
  samples: number[];
  warnings: Warning[];
}

function allCells(body: string[][], column: number, test: (cell: string) => boolean): boolean {
  return body.length > 0 && body.every((cells) => test(cells[column] ?? ''));
}

function holdsWords(body: string[][], column: number): boolean {
  const matches = (pattern: RegExp): boolean =>
    allCells(body, column, (cell) => pattern.test(cell));
  return matches(WORDS) && !matches(MISSING);
}

function sampleNameProblem(header: string[], samples: number[]): string | undefined {
  const names = new Set<string>();
  for (const column of samples) {
    if (header[column] === '') return `column ${column + 1} has no sample name`;
    if (names.has(header[column]))
      return `two samples are named ${showText(header[column])}; rename one`;
    names.add(header[column]);
  }
  return undefined;
}

function findColumns(rows: TableRows): Columns {
  const { path, layout } = rows;
  const [header, isRow] = findHeader(rows);
  const body = layout.sample.slice(isRow ? 1 : 0);
  const [namedGuide, namedGene, namedIds] = [GUIDE_NAME, GENE_NAME, IDS_NAME].map((name) =>
    header.findIndex((cell) => name.test(headerKey(cell))),
  );
  // With no guide column by name, the guide is beside the gene.
  const guide = namedGuide >= 0 ? namedGuide : Number(namedGene === 0);
  const next = allCells(body, guide + 1, (cell) => COUNT.test(cell)) ? undefined : guide + 1;
  const gene = [namedGene, namedIds].find((column) => column >= 0 && column !== guide) ?? next;
  // Row numbers, empty columns, sequences and notes are not samples.
  const others = [...header.keys()].filter((column) => column !== guide && column !== gene);
  const notes = others.filter((column) => header[column] !== '' && holdsWords(body, column));
  const samples = others.filter((column) =>
    header[column] === ''
      ? column > 0 && !allCells(body, column, (cell) => cell === '')
      : !notes.includes(column),
  );
  let problem = sampleNameProblem(header, samples);
  if (samples.length === 0) problem = `has no sample columns; ${LAYOUT}`;
  else if (namedGuide < 0 && guide > 0 && allCells(body, guide, looksLikeNumber))
    problem = `no column names the guides; ${LAYOUT}`;
  if (problem) throw inputError(path, `line ${layout.firstLine}: ${problem}`);
  const warnings = notes.map((column) => ({
    code: 'ignored_column',
    message: `${inputName(path)}: column ${showText(header[column])} holds no counts, and was left out`,
  }));
  const sequence = notes.find((column) => allCells(body, column, isGuide));
  const headerLine = isRow ? layout.firstLine : 0;
  const isGeneNamed = namedGene >= 0;
  return { header, headerLine, guide, gene, isGeneNamed, sequence, samples, warnings };
}

/** Rows with one name and equal counts, but other genes, are a guide that those genes share. */
function findSharedRows(
  names: string[],
  genes: string[],
  counts: Float64Array[],
): number[] | undefined {
  const firsts = new Map<string, number>();
  const firstRows = names.map((name, row) => {
    const first = firsts.get(name) ?? row;
    firsts.set(name, first);
    const isShared =
      genes[first] !== genes[row] && counts.every((sample) => sample[first] === sample[row]);
    return isShared ? first : row;
  });
  return firstRows.some((first, row) => first !== row) ? firstRows : undefined;
}

class CountReader {
  private readonly columns: Columns;
  private readonly guides: string[] = [];
  private readonly genes: string[] = [];
  private readonly sequences: string[] = [];
  private readonly counts: CountCells;

  constructor(private readonly rows: TableRows) {
    this.columns = findColumns(rows);
    this.counts = new CountCells(rows, this.columns.samples);
  }

  addRows(): void {
    const { rows, columns, counts } = this;
    const width = columns.header.length;
    while (rows.next()) {
      if (rows.line === columns.headerLine) continue;
      if (rows.width < width || rows.filledWidth() > width)
        throw rows.error(`has ${rows.filledWidth()} cells, but the header has ${width}`);
      const guide = rows.name(columns.guide);
      if (guide === '') throw rows.cellError(columns.guide, 'the guide has no name');
      const gene = columns.gene === undefined ? '' : rows.name(columns.gene);
      if (gene === '' && isTotal(guide)) {
        rows.noteTotals();
        continue;
      }
      this.guides.push(guide);
      this.genes.push(geneOrControl(gene));
      if (columns.sequence !== undefined) this.sequences.push(rows.text(columns.sequence));
      counts.addRow();
    }
  }

  finish(): CountTable {
    const { rows, columns, guides, sequences } = this;
    if (guides.length === 0) throw inputError(rows.path, 'has a header but no guides');
    const warnings = [...columns.warnings, ...rows.warnings];
    const counts = this.counts.finish(warnings);
    const samples = columns.samples.map((column) => columns.header[column]);
    const table: CountTable = { guides, ...this.findGenes(warnings), samples, counts, warnings };
    warnings.push(...dateWarnings(rows.path, table.genes));
    const hasSequences = sequences.length > 0;
    if (hasSequences) table.aliases = sequences;
    const firstRows = findSharedRows(hasSequences ? sequences : guides, table.genes, counts);
    if (firstRows) table.firstRows = firstRows;
    const seen = new Set<string>();
    const repeated = guides.find((guide, row) => seen.add(guide).size <= row);
    if (repeated !== undefined)
      warnings.push({
        code: 'repeated_ids',
        message: `${inputName(rows.path)}: some guides, such as ${showText(repeated)}, have more than one row; each row counts as a guide`,
      });
    return table;
  }

  /** A column that no header calls the gene may hold a second name for each guide. */
  private findGenes(warnings: Warning[]): Pick<CountTable, 'genes' | 'aliases' | 'lacksGenes'> {
    const { guides, genes: names } = this;
    const { path } = this.rows;
    const { header, gene, isGeneNamed } = this.columns;
    if (isGeneNamed) return { genes: names };
    if (gene === undefined) return genesOfIds(path, guides, warnings);
    const isCalledIds = IDS_NAME.test(headerKey(header[gene] ?? ''));
    const areDistinct = new Set(names).size === names.length;
    if (holdsIds(names) || names.every(isGuide) || (isCalledIds && areDistinct)) {
      const ids = names.every(isGuide) || genesFromIds(guides) ? guides : names;
      return { ...genesOfIds(path, ids, warnings), aliases: names };
    }
    warnings.push({
      code: 'guessed_genes',
      message: `${inputName(path)}: column ${showText(header[gene] ?? '')} was taken as the gene; if that is wrong, give --gene-map`,
    });
    return { genes: names };
  }
}

/** Counts may be fractions, as normalised ones are. A negative or missing count is refused. */
export async function readCountTable(path: string): Promise<CountTable> {
  const reader = await readTableWith(path, 'a count table', (rows) => new CountReader(rows));
  return reader.finish();
}
