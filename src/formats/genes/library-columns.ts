// Finds a guide library's columns: by option, else by header name, else by content.
import { BandseqError, option } from '../../error.js';
import { inputError, inputName } from '../input.js';
import { headerKey, omitsRowNameColumn } from '../table/table.js';
import { looksLikeNumber, type TableLayout } from '../table/table-rows.js';
import { showText } from '../text.js';
import { findGeneColumns, findGuideColumns, isConstruct } from './construct-columns.js';
import { geneOrControl } from './gene-names.js';
import { holdsIds } from './genes-from-ids.js';
import { isGuide, MAX_GUIDE_LENGTH, MIN_GUIDE_LENGTH } from './guide-list.js';

/** Each is a header name or a number from 1. A column that is not given is found by name or content. */
export interface LibraryColumns {
  idColumn?: string;
  sequenceColumn?: string;
  geneColumn?: string;
}

export interface ColumnPlan {
  /** Empty if the table has none. */
  header: string[];
  firstRowIsHeader: boolean;
  sequence: number;
  /** Where a construct's guides, or their genes, have a column each. */
  guideColumns: number[];
  geneColumns: number[];
  id?: number;
  gene?: number;
  /** Columns whose content may yet show them to be the id or the gene. */
  candidates: number[];
}

const GUIDE = '(sgrna|grna|crrna|guide|guiderna|sg)';
/** Patterns for a `headerKey`, the most specific first. */
const ID_NAMES = [
  `${GUIDE}(id|name)`,
  `sgidab|${GUIDE}?(pair|array)(id|name)`,
  'u?id|identifier',
  GUIDE,
  '(seq|sequence|oligo|construct)(id|name)',
  'name',
];
export const GENE_NAMES = [
  '(target|annotated|approved|official|hgnc|mgi)?(gene)?symbols?',
  '(target)?gene(s|names?)?',
  '(target|annotated|ensembl|entrez)?geneid',
  'target(name|id)?',
];
const SEQUENCE_NAME = new RegExp(
  `^(${GUIDE}?(target)?(seq|sequence)|${GUIDE}|(proto)?spacer(seq|sequence)?)$`,
);
const NOT_THE_GUIDE = /context|primer|adapter|scaffold|flank/;

function givenColumn(
  path: string,
  optionName: string,
  value: string | undefined,
  header: string[],
  width: number,
): number | undefined {
  if (value === undefined) return undefined;
  let column = /^\d+$/.test(value) ? Number(value) - 1 : header.indexOf(value);
  if (column < 0) column = header.map(headerKey).indexOf(headerKey(value));
  if (column >= 0 && column < width) return column;
  const names =
    header.length > 0 ? `, or one of ${header.slice(0, 20).map(showText).join(', ')}` : '';
  throw new BandseqError(
    'BAD_USAGE',
    `${optionName} ${showText(value)} is not a column of ${inputName(path)}; give a number from 1 to ${width}${names}`,
  );
}

function findSequenceColumn(path: string, keys: string[], rows: string[][], all: number[]): number {
  const guidesIn = (column: number): number =>
    rows.filter((cells) => isConstruct(cells[column] ?? '')).length;
  const isNamed = (column: number): boolean => SEQUENCE_NAME.test(keys[column] ?? '');
  const allowed = all.filter((column) => !NOT_THE_GUIDE.test(keys[column] ?? ''));
  let found = allowed.filter((column) => 2 * guidesIn(column) >= rows.length);
  if (found.some(isNamed)) found = found.filter(isNamed);
  // Several columns may hold the guide, some with flanking bases or the PAM. The guide itself is
  // the one that all the others contain.
  const isInside = (inner: number, outer: number): boolean =>
    rows.every(
      (cells) =>
        !cells[outer] || cells[outer].toUpperCase().includes((cells[inner] ?? '').toUpperCase()),
    );
  const innermost = found.findLast((inner) => found.every((outer) => isInside(inner, outer)));
  if (innermost !== undefined) return innermost;
  if (found.length > 1) {
    const numbers = found.map((column) => column + 1).join(' and ');
    throw inputError(
      path,
      `columns ${numbers} could each be the guide; choose with ${option('sequenceColumn')}, or list there all the guides of a construct, as in ${found.map((column) => column + 1).join(',')}`,
    );
  }
  // Reading a column that is named as the sequence will show what is wrong with it.
  const named = allowed.find((column) => isNamed(column) && /seq|spacer/.test(keys[column]));
  if (named !== undefined) return named;
  throw inputError(
    path,
    `no column holds guides of ${MIN_GUIDE_LENGTH} to ${MAX_GUIDE_LENGTH} bases; if this is a guide library, give ${option('sequenceColumn')}`,
  );
}

/** Finds the columns that the options, the header and the first rows are enough to tell. */
export function planColumns(path: string, layout: TableLayout, given: LibraryColumns): ColumnPlan {
  const { sample, commentedHeader = [] } = layout;
  const firstRowIsHeader = !sample[0].some((cell) =>
    /[ACGTUN]{10}/i.test(cell.replaceAll(' ', '')),
  );
  const rows = sample.slice(firstRowIsHeader ? 1 : 0);
  if (rows.length === 0) throw inputError(path, 'has a header but no guides');
  let header = firstRowIsHeader ? sample[0] : commentedHeader;
  if (firstRowIsHeader && omitsRowNameColumn(header, rows)) header = ['', ...header];
  const keys = header.map(headerKey);
  const width = Math.max(header.length, ...rows.map((cells) => cells.length));
  let id = givenColumn(path, option('idColumn'), given.idColumn, header, width);
  let gene = givenColumn(path, option('geneColumn'), given.geneColumn, header, width);
  const all = Array.from({ length: width }, (_, column) => column);
  const { sequenceColumn: listed } = given;
  const guideColumns =
    listed === undefined
      ? findGuideColumns(keys, rows, all)
      : (header.includes(listed) ? [listed] : listed.split(',')).flatMap(
          (name) => givenColumn(path, option('sequenceColumn'), name, header, width) ?? [],
        );
  const sequence = guideColumns[0] ?? findSequenceColumn(path, keys, rows, all);
  const unassigned = (): number[] =>
    all.filter((column) => ![sequence, ...guideColumns, id, gene].includes(column));
  const byName = (patterns: string[]): number | undefined =>
    patterns.flatMap((pattern) =>
      unassigned().filter((column) => new RegExp(`^(${pattern})$`).test(keys[column] ?? '')),
    )[0];
  gene ??= byName(GENE_NAMES);
  const geneColumns = gene === undefined ? findGeneColumns(keys, unassigned()) : [];
  if (geneColumns.length > 1) gene = geneColumns[0];
  id ??= byName(ID_NAMES);
  // Controls at the top of a file may have no gene. So without a header, a third column may first
  // appear after the sampled rows.
  const unseen = header.length === 0 && width < 3 ? [width] : [];
  const others = [...unassigned(), ...unseen].filter(
    (column) => geneColumns.length < 2 || !geneColumns.includes(column),
  );
  const settled = gene !== undefined && (id !== undefined || others.length > 2);
  const candidates = settled ? [] : others;
  return { header, firstRowIsHeader, sequence, guideColumns, geneColumns, id, gene, candidates };
}

/** Infers the id and gene columns from their whole content: ids are unique, and genes repeat. */
export function inferIdAndGene(
  path: string,
  plan: ColumnPlan,
  values: string[][],
): { id?: number; gene?: number } {
  let { id, gene } = plan;
  const distinct = new Map(plan.candidates.map((column) => [column, new Set(values[column]).size]));
  const count = (column: number): number => distinct.get(column) ?? 0;
  const isUnique = (column: number): boolean => count(column) === values[column].length;
  const hasWords = (column: number): boolean =>
    values[column].some(
      (cell) =>
        /\p{L}/u.test(cell) &&
        !looksLikeNumber(cell) &&
        !isGuide(cell) &&
        geneOrControl(cell) === cell,
    );
  let remaining = plan.candidates.filter((column) => values[column].some(Boolean));
  // In MAGeCK's layout (id, sequence, gene) the order of the columns identifies them, so there a
  // gene may be a number.
  const isMageckLayout = plan.header.length === 0 && plan.sequence === 1 && remaining.includes(2);
  remaining = remaining.filter((column) => (isMageckLayout ? column <= 2 : hasWords(column)));
  if (id === undefined && remaining.length > 0) {
    const likeliest = remaining.reduce((a, b) => (count(b) > count(a) ? b : a));
    const isId = isUnique(likeliest) || holdsIds(values[likeliest]);
    if (isId || (gene === undefined && remaining.length === 2)) id = likeliest;
    remaining = remaining.filter((column) => column !== id);
  }
  if (gene === undefined && remaining.length > 1) {
    const numbers = remaining.map((column) => column + 1).join(' and ');
    throw inputError(
      path,
      `columns ${numbers} could each be the gene; choose with ${option('geneColumn')}`,
    );
  }
  gene ??= remaining.at(0);
  return { id, gene };
}
