import { option, type Warning } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import { inputError, inputName } from '../input.js';
import {
  filledCells,
  readTableWith,
  headerKey,
  omitsRowNameColumn,
  type TableRows,
} from '../table/table.js';
import { isTotal, looksLikeNumber } from '../table/table-rows.js';
import { CONTROL_CHARACTER, describeControl, showText } from '../text.js';
import { dateWarnings } from './gene-names.js';

export interface ExpressionMatrix {
  path: string;
  genes: string[];
  /** `expression[gene][sample]` */
  expression: Float64Array[];
  warnings: Warning[];
}

export interface MatrixHints {
  genesIn?: 'columns' | 'rows';
  /** Names of which some should be genes. */
  knownGenes?: string[];
  maxGenes: number;
}

// Names in the top-left cell that show whether the rows are genes or samples.
const GENE_LABELS = /^(gene|symbol|feature|probe|transcript|ensembl|entrez|hgnc|locus|orf)/;
const SAMPLE_LABELS =
  /^((sample|cell|condition|experiment|patient|array|run|time|timepoint|barcode)s?(id|name)?)$/;
const MISSING = /^(NA|N\/A|#N\/A|NaN|null|none|\?|-|)$/i;
const MIN_SAMPLES = 3;

function isValue(cell: string): boolean {
  return looksLikeNumber(cell) || MISSING.test(cell);
}

/** Whether a column of these rows holds words, such as descriptions, and no number. */
function holdsWords(body: string[][], column: number): boolean {
  const cells = body.map((row) => row[column] ?? '').filter((cell) => !MISSING.test(cell));
  return 2 * cells.length > body.length && cells.every((cell) => /^\p{L}/u.test(cell));
}

class MatrixReader {
  /** The names above the labels and the values, if there is a header. */
  readonly header?: string[];
  /** Each row's label, if a column has them. */
  readonly labels?: string[];
  readonly values: Float64Array[] = [];
  /** The labels only number the rows. */
  readonly numbered: boolean;
  readonly warnings: Warning[] = [];
  private readonly width: number;
  private readonly headerLine: number;
  private readonly labelColumn: number;
  private readonly valueColumns: number[];

  constructor(readonly rows: TableRows) {
    const { sample, commentedHeader } = rows.layout;
    const first = filledCells(sample[0]);
    const corner = headerKey(first[0]);
    const isCorner =
      first[0] === '' || /^genes?(id|name|symbol)?$/.test(corner) || SAMPLE_LABELS.test(corner);
    const isHeader = isCorner || !first.slice(1).every(isValue);
    const body = isHeader ? sample.slice(1) : sample;
    const isShort = isHeader && omitsRowNameColumn(first, body);
    const header = isHeader ? (isShort ? ['', ...first] : first) : commentedHeader;
    this.width = (header ?? first).length;
    const named = isShort || isCorner || (isHeader && /^(gene|entrez)(id)?$|^id$/.test(corner));
    const hasLabels = named || body.filter(([label]) => !isValue(label)).length > body.length / 2;
    const columns = [...(header ?? first).keys()];
    this.labelColumn = hasLabels ? 0 : columns.findIndex((column) => holdsWords(body, column));
    if (this.labelColumn >= 0) this.labels = [];
    this.valueColumns = columns.filter(
      (column) => column !== this.labelColumn && this.holdsValues(header?.[column], body, column),
    );
    this.header =
      header &&
      [...(this.labels ? [this.labelColumn] : []), ...this.valueColumns].map(
        (column) => header[column],
      );
    this.numbered =
      body.length > 1 &&
      body.every(([label], row) => Number(label) === row + Number(body[0][0])) &&
      Number(body[0][0]) <= 1;
    this.headerLine = isHeader ? rows.layout.firstLine : 0;
  }

  addRows(): void {
    const { rows, labels, width, labelColumn, valueColumns } = this;
    while (rows.next()) {
      if (rows.line === this.headerLine) continue;
      if (rows.filledWidth() > width)
        throw rows.error(`has ${rows.filledWidth()} cells, but the first row has ${width}`);
      if (labels && isTotal(rows.text(labelColumn))) {
        rows.noteTotals();
        continue;
      }
      labels?.push(rows.text(labelColumn));
      const row = new Float64Array(valueColumns.length);
      for (let i = 0; i < row.length; i++) row[i] = this.value(valueColumns[i]);
      this.values.push(row);
    }
  }

  private holdsValues(name: string | undefined, body: string[][], column: number): boolean {
    if (name === undefined) return true;
    if (name === '' && body.every((cells) => !cells[column])) return false;
    if (!isTotal(name) && !holdsWords(body, column)) return true;
    this.warnings.push({
      code: 'ignored_column',
      message: `${inputName(this.rows.path)}: column ${showText(name)} holds ${isTotal(name) ? 'totals' : 'no numbers'}, and was left out`,
    });
    return false;
  }

  private value(column: number): number {
    try {
      return this.rows.number(column);
    } catch (error) {
      if (!MISSING.test(this.rows.text(column))) throw error;
      throw this.rows.cellError(
        column,
        'the value is missing; fill it in, or remove its gene or sample',
      );
    }
  }
}

function orientation(
  { header, labels, numbered }: MatrixReader,
  knownGenes: string[] = [],
): 'columns' | 'rows' | undefined {
  if (!header) return labels && 'rows';
  if (!labels) return 'columns';
  const corner = headerKey(header[0]);
  if (GENE_LABELS.test(corner)) return 'rows';
  if (SAMPLE_LABELS.test(corner)) return 'columns';
  const listed = new Set(knownGenes);
  const [inColumns, inRows] = [header, labels].map((names) =>
    names.some((name) => listed.has(name)),
  );
  if (inColumns !== inRows) return inColumns ? 'columns' : 'rows';
  return numbered ? 'columns' : undefined;
}

function checkNames(path: string, genes: string[], where: string, { maxGenes }: MatrixHints): void {
  if (genes.length > maxGenes)
    throw inputError(path, `has over ${showNumber(maxGenes)} genes, the limit for a network`);
  const seen = new Map<string, number>();
  for (const [i, gene] of genes.entries()) {
    if (gene === '') throw inputError(path, `gene ${i + 1} of the ${where} has no name`);
    if (CONTROL_CHARACTER.test(gene))
      throw inputError(path, `gene ${i + 1} of the ${where}: ${describeControl(gene)}`);
    if (seen.has(gene)) {
      const hint =
        dateWarnings(path, [gene]).length > 0
          ? 'a spreadsheet seems to have made dates of two names'
          : 'rename or combine them';
      throw inputError(
        path,
        `genes ${seen.get(gene)} and ${i + 1} of the ${where} are both named ${showText(gene)}; ${hint}`,
      );
    }
    seen.set(gene, i + 1);
  }
}

function genesInOption(side: 'columns' | 'rows'): string {
  return option(`genesIn: '${side}'`, `--genes-in ${side}`);
}

/** Reads a matrix with genes in its columns or its rows. Genes with no labels are G1, G2 and so on. */
export async function readExpressionMatrix(
  path: string,
  hints: MatrixHints,
): Promise<ExpressionMatrix> {
  const reader = await readTableWith(
    path,
    'an expression matrix',
    (rows) => new MatrixReader(rows),
  );
  const { header, labels, values } = reader;
  if (values.length === 0 || values[0].length === 0)
    throw inputError(path, 'has names but no values');
  const genesIn = hints.genesIn ?? orientation(reader, hints.knownGenes);
  if (!genesIn)
    throw inputError(
      path,
      `its labels do not show which side has the genes; add ${genesInOption('rows')} or ${genesInOption('columns')}`,
    );
  const expression =
    genesIn === 'rows'
      ? values
      : Array.from(values[0], (_, gene) => Float64Array.from(values, (row) => row[gene]));
  const genes =
    (genesIn === 'rows' ? labels : header?.slice(labels ? 1 : 0)) ??
    expression.map((_, gene) => `G${gene + 1}`);
  checkNames(path, genes, genesIn, hints);
  if (expression[0].length < MIN_SAMPLES)
    throw inputError(
      path,
      `has ${expression[0].length} samples with its genes in ${genesIn}; a network needs ${MIN_SAMPLES} at the very least`,
    );
  return {
    path,
    genes,
    expression,
    warnings: [...reader.rows.warnings, ...reader.warnings, ...dateWarnings(path, genes)],
  };
}
