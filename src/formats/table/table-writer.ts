import { csvText, quoted } from './csv-text.js';

export type Cell = string | number | bigint | Uint8Array | null;

export type TableFormat = 'table' | 'csv' | 'tsv' | 'json';
export const TABLE_FORMATS: readonly TableFormat[] = ['table', 'csv', 'tsv', 'json'];

/** An aligned table takes its column widths from this many rows, so it can stream. */
const ROWS_TO_MEASURE = 1000;
const ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function cellText(cell: Cell): string {
  return cell instanceof Uint8Array ? Buffer.from(cell).toString('hex') : String(cell ?? '');
}

function csvCell(cell: Cell): string {
  return typeof cell === 'string' ? csvText(cell) : cellText(cell);
}

/** Keeps a cell on its line, and keeps it from steering a terminal. */
function plainCell(cell: Cell): string {
  if (typeof cell !== 'string') return cellText(cell);
  return cell.replace(
    /\p{Cc}/gu,
    (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Quoted only where a reader would take it for a quoted cell, or its row for a comment. */
function tsvCell(cell: Cell, column: number): string {
  const text = plainCell(cell);
  return text[0] === '"' || (text[0] === '#' && column === 0) ? quoted(text) : text;
}

function* delimited(
  columns: string[],
  rows: Iterable<Cell[]>,
  separator: string,
  show: (cell: Cell, column: number) => string,
): Generator<string> {
  yield `${columns.map(show).join(separator)}\n`;
  for (const row of rows) yield `${row.map(show).join(separator)}\n`;
}

/** A repeated column name gets a number, as an object's keys must differ. */
export function uniqueNames(columns: string[]): string[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let name = column;
    for (let n = 2; taken.has(name); n++) name = `${column}_${n}`;
    taken.add(name);
    return name;
  });
}

function* json(columns: string[], rows: Iterable<Cell[]>): Generator<string> {
  const keys = uniqueNames(columns).map((column) => JSON.stringify(column));
  const value = (cell: Cell): string =>
    typeof cell === 'bigint'
      ? String(cell)
      : JSON.stringify(cell instanceof Uint8Array ? cellText(cell) : cell);
  let lead = '[';
  for (const row of rows) {
    yield `${lead}\n{${row.map((cell, i) => `${keys[i]}:${value(cell)}`).join(',')}}`;
    lead = ',';
  }
  yield lead === '[' ? '[]\n' : '\n]\n';
}

function* aligned(columns: string[], rows: Iterable<Cell[]>): Generator<string> {
  const show = (cell: Cell): string =>
    plainCell(
      typeof cell === 'number' && !Number.isInteger(cell) ? Number(cell.toPrecision(6)) : cell,
    );
  const widths = columns.map((column) => show(column).length);
  const numeric = columns.map(() => false);
  const line = (row: Cell[]): string =>
    `${row
      .map((cell, i) =>
        numeric[i] ? show(cell).padStart(widths[i]) : show(cell).padEnd(widths[i]),
      )
      .join('  ')
      .trimEnd()}\n`;
  const head = (held: Cell[][]): string[] =>
    [columns, widths.map((width) => '-'.repeat(width)), ...held].map(line);
  let held: Cell[][] | undefined = [];
  for (const row of rows) {
    if (!held) {
      yield line(row);
      continue;
    }
    for (const [i, cell] of row.entries()) {
      widths[i] = Math.max(widths[i], show(cell).length);
      numeric[i] ||= typeof cell === 'number';
    }
    if (held.push(row) < ROWS_TO_MEASURE) continue;
    yield* head(held);
    held = undefined;
  }
  if (held) yield* head(held);
}

/** The lines of a table. CSV is made safe for spreadsheets; TSV and JSON keep text as it is. */
export function tableLines(
  format: TableFormat,
  columns: string[],
  rows: Iterable<Cell[]>,
): Iterable<string> {
  if (format === 'csv') return delimited(columns, rows, ',', csvCell);
  if (format === 'tsv') return delimited(columns, rows, '\t', tsvCell);
  return format === 'json' ? json(columns, rows) : aligned(columns, rows);
}
