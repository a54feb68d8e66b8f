// MAGeCK's count table: a guide, its gene, and then a column for each sample.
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
import { dateWarnings, geneOrControl } from './gene-names.js';

export interface CountTable {
  guides: string[];
  genes: string[];
  samples: string[];
  /** `counts[sample][guide]` */
  counts: Float64Array[];
  warnings: Warning[];
}

const LAYOUT = 'a count table has the columns sgRNA and gene, then one for each sample';
const GENE_NAME = /^(target)?(genes?(symbol|name|id)?|symbol)$/;
const GUIDE_NAME = /^((sgrna|grna|guide)(id|name)?|id)$/;
const WORDS = /^(\p{L}|$)/u;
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
  gene: number;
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
  const [namedGuide, namedGene] = [GUIDE_NAME, GENE_NAME].map((name) =>
    header.findIndex((cell) => name.test(headerKey(cell))),
  );
  // With no guide column by name, the guide is beside the gene.
  const guide = namedGuide >= 0 ? namedGuide : Number(namedGene === 0);
  const gene = namedGene >= 0 ? namedGene : guide + 1;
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
  else if (namedGene < 0 && allCells(body, gene, looksLikeNumber))
    problem = `column ${gene + 1} holds numbers, and is not named "gene"; ${LAYOUT}`;
  else if (namedGuide < 0 && guide > 0 && allCells(body, guide, looksLikeNumber))
    problem = `no column names the guides; ${LAYOUT}`;
  if (problem) throw inputError(path, `line ${layout.firstLine}: ${problem}`);
  const warnings = notes.map((column) => ({
    code: 'ignored_column',
    message: `${inputName(path)}: column ${showText(header[column])} holds no counts, and was left out`,
  }));
  return { header, headerLine: isRow ? layout.firstLine : 0, guide, gene, samples, warnings };
}

class CountReader {
  private readonly columns: Columns;
  private readonly guides: string[] = [];
  private readonly genes: string[] = [];
  private readonly counts: number[][];

  constructor(private readonly rows: TableRows) {
    this.columns = findColumns(rows);
    this.counts = this.columns.samples.map(() => []);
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
      const gene = rows.name(columns.gene);
      if (gene === '' && isTotal(guide)) {
        rows.noteTotals();
        continue;
      }
      this.guides.push(guide);
      this.genes.push(geneOrControl(gene));
      for (let sample = 0; sample < columns.samples.length; sample++) {
        const column = columns.samples[sample];
        const count = rows.number(column);
        if (count < 0)
          throw rows.cellError(
            column,
            `the count ${rows.text(column)} is negative; give counts, not log values`,
          );
        counts[sample].push(count);
      }
    }
  }

  finish(): CountTable {
    const { rows, columns, guides, genes } = this;
    if (guides.length === 0) throw inputError(rows.path, 'has a header but no guides');
    const warnings = [...columns.warnings, ...rows.warnings, ...dateWarnings(rows.path, genes)];
    const seen = new Set<string>();
    const repeated = guides.find((guide, row) => seen.add(guide).size <= row);
    if (repeated !== undefined)
      warnings.push({
        code: 'repeated_ids',
        message: `${inputName(rows.path)}: some guides, such as ${showText(repeated)}, have more than one row; each row counts as a guide`,
      });
    return {
      guides,
      genes,
      samples: columns.samples.map((column) => columns.header[column]),
      counts: this.counts.map((column) => Float64Array.from(column)),
      warnings,
    };
  }
}

/** Counts may be fractions, as normalised ones are. A negative or missing count is refused. */
export async function readCountTable(path: string): Promise<CountTable> {
  const reader = await readTableWith(path, 'a count table', (rows) => new CountReader(rows));
  return reader.finish();
}
