import type { Warning } from '../../error.js';
import { inputError } from '../input.js';
import {
  filledCells,
  readTableWith,
  headerKey,
  omitsRowNameColumn,
  type TableRows,
} from '../table/table.js';
import { isTotal, looksLikeNumber } from '../table/table-rows.js';
import { dateWarnings } from './gene-names.js';

const COLUMN_NAMES = [
  /^(regulator(y?gene)?|tf|src|source|from)$/,
  /^(target(gene)?|dst|destination|to)$/,
  /^(weight|importance|score)$/,
];
const LAYOUT = 'expected the columns regulator, target and weight';

/** The three columns, and whether the first row is a header. */
function findColumns({ path, layout }: TableRows): [columns: number[], hasHeader: boolean] {
  const [first, ...others] = layout.sample;
  const header = omitsRowNameColumn(first, others) ? ['', ...first] : first;
  const named = COLUMN_NAMES.map((name) => header.findIndex((cell) => name.test(headerKey(cell))));
  if (!named.includes(-1)) return [named, true];
  const width = filledCells(header).length;
  if (width !== 3 || named.some((column, i) => column >= 0 && column !== i))
    throw inputError(
      path,
      `line ${layout.firstLine}: ${LAYOUT}, by those names or alone in that order`,
    );
  return [[0, 1, 2], !looksLikeNumber(header[2])];
}

/** Streams a ranking of regulator, target and weight. Returns the warnings. */
export async function readEdges(
  path: string,
  visit: (regulator: string, target: string, weight: number) => void,
): Promise<Warning[]> {
  const genes = new Set<string>();
  const { rows } = await readTableWith(path, 'a table of edges', (rows) => {
    const [[regulator, target, weight], hasHeader] = findColumns(rows);
    const name = (column: number): string => {
      const text = rows.text(column);
      if (genes.has(text)) return text;
      if (text === '') throw rows.cellError(column, 'is empty; expected a gene');
      genes.add(rows.name(column));
      return text;
    };
    const addRows = (): void => {
      while (rows.next()) {
        if (hasHeader && rows.line === rows.layout.firstLine) continue;
        if (rows.text(target) === '' && isTotal(rows.text(regulator))) rows.noteTotals();
        else visit(name(regulator), name(target), rows.number(weight));
      }
    };
    return { rows, addRows };
  });
  if (genes.size === 0) throw inputError(path, 'has a header but no edges');
  return [...rows.warnings, ...dateWarnings(path, [...genes])];
}
