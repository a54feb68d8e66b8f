// MAGeCK's count table: a guide, its gene, and then a column for each sample.
import { dateWarnings, geneOrControl } from './gene-names.js';
import { inputError, inputName } from '../input.js';
import { foldTable, headerKey, type TableRows } from '../table/table.js';
import { isTotal, looksLikeNumber } from '../table/table-rows.js';
import { showText } from '../text.js';

export interface CountTable {
  guides: string[];
  genes: string[];
  samples: string[];
  /** `counts[sample][guide]` */
  counts: Float64Array[];
  warnings: string[];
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
  const header = first.slice(0, first.findLastIndex(Boolean) + 1);
  // R writes no name above its row names.
  const isShort =
    others.length > 0 &&
    others.every((cells) => cells.length === header.length + 1 && cells.at(-1));
  return [isShort ? ['', ...header] : header, true];
}

class CountReader {
  private readonly header: string[];
  private readonly headerLine: number;
  private readonly guideColumn: number;
  private readonly geneColumn: number;
  private readonly sampleColumns: number[];
  private readonly guides: string[] = [];
  private readonly genes: string[] = [];
  private readonly counts: number[][];
  private readonly warnings: string[] = [];

  constructor(private readonly rows: TableRows) {
    const { path, layout } = rows;
    const [header, isRow] = findHeader(rows);
    const fault = (problem: string): Error =>
      inputError(path, `line ${layout.firstLine}: ${problem}`);
    const keys = header.map(headerKey);
    const namedGene = keys.findIndex((key) => GENE_NAME.test(key));
    const namedGuide = keys.findIndex((key) => GUIDE_NAME.test(key));
    this.header = header;
    this.headerLine = isRow ? layout.firstLine : 0;
    // With no guide column by name, the guide is beside the gene.
    this.guideColumn = namedGuide >= 0 ? namedGuide : Number(namedGene === 0);
    this.geneColumn = namedGene >= 0 ? namedGene : this.guideColumn + 1;
    const body = layout.sample.slice(isRow ? 1 : 0);
    const all = (column: number, test: (cell: string) => boolean): boolean =>
      body.length > 0 && body.every((cells) => test(cells[column] ?? ''));
    // Row numbers, empty columns, sequences and notes are not samples.
    const isSample = (column: number): boolean => {
      if (header[column] === '') return column > 0 && !all(column, (cell) => cell === '');
      const isText =
        all(column, (cell) => WORDS.test(cell)) && !all(column, (cell) => MISSING.test(cell));
      if (isText)
        this.warnings.push(
          `${inputName(path)}: column ${showText(header[column])} holds no counts, and was left out`,
        );
      return !isText;
    };
    this.sampleColumns = [...header.keys()].filter(
      (column) => column !== this.guideColumn && column !== this.geneColumn && isSample(column),
    );
    if (this.sampleColumns.length === 0) throw fault(`has no sample columns; ${LAYOUT}`);
    if (namedGene < 0 && all(this.geneColumn, looksLikeNumber))
      throw fault(
        `column ${this.geneColumn + 1} holds numbers, and is not named "gene"; ${LAYOUT}`,
      );
    if (namedGuide < 0 && this.guideColumn > 0 && all(this.guideColumn, looksLikeNumber))
      throw fault(`no column names the guides; ${LAYOUT}`);
    const names = new Set<string>();
    for (const column of this.sampleColumns) {
      if (header[column] === '') throw fault(`column ${column + 1} has no sample name`);
      if (names.has(header[column]))
        throw fault(`two samples are named ${showText(header[column])}; rename one`);
      names.add(header[column]);
    }
    this.counts = this.sampleColumns.map(() => []);
  }

  addRows(): void {
    const { rows, sampleColumns, counts } = this;
    const width = this.header.length;
    while (rows.next()) {
      if (rows.line === this.headerLine) continue;
      if (rows.width < width || rows.filledWidth() > width)
        throw rows.error(`has ${rows.filledWidth()} cells, but the header has ${width}`);
      const guide = rows.name(this.guideColumn);
      if (guide === '') throw rows.cellError(this.guideColumn, 'the guide has no name');
      const gene = rows.name(this.geneColumn);
      if (gene === '' && isTotal(guide)) {
        rows.noteTotals();
        continue;
      }
      this.guides.push(guide);
      this.genes.push(geneOrControl(gene));
      for (let sample = 0; sample < sampleColumns.length; sample++) {
        const column = sampleColumns[sample];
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
    const { rows, guides, genes } = this;
    if (guides.length === 0) throw inputError(rows.path, 'has a header but no guides');
    const warnings = [...this.warnings, ...rows.warnings, ...dateWarnings(rows.path, genes)];
    const seen = new Set<string>();
    const repeated = guides.find((guide, row) => seen.add(guide).size <= row);
    if (repeated !== undefined)
      warnings.push(
        `${inputName(rows.path)}: some guides, such as ${showText(repeated)}, have more than one row; each row counts as a guide`,
      );
    return {
      guides,
      genes,
      samples: this.sampleColumns.map((column) => this.header[column]),
      counts: this.counts.map((column) => Float64Array.from(column)),
      warnings,
    };
  }
}

/** Counts may be fractions, as normalised ones are. A negative or missing count is refused. */
export async function readCountTable(path: string): Promise<CountTable> {
  const reader = await foldTable(path, 'a count table', (rows) => new CountReader(rows));
  return reader.finish();
}
