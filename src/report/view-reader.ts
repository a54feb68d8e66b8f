import type { Database } from '../storage/sqlite/database.js';
import type { Cell, Figure, Panel, Table } from './model.js';

/** SQL of our own, which `sql` takes as it is. */
export interface Fragment {
  text: string;
}

export function fragment(text: string): Fragment {
  return { text };
}

function literal(value: string | number | Fragment): string {
  if (typeof value === 'object') return value.text;
  return typeof value === 'number' ? String(value) : `'${value.replaceAll("'", "''")}'`;
}

/** Writes values into a statement as literals, so that the text shown is the text that ran. */
export function sql(
  parts: TemplateStringsArray,
  ...values: (string | number | Fragment)[]
): string {
  const literals = values.map(literal);
  return parts
    .map((part, i) => part.replace(/\n */g, '\n') + (literals[i] ?? ''))
    .join('')
    .trim();
}

/** Four digits are more than a figure or a table shows, and keep the file small. */
export function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(4));
}

/** Reads the SQL views, and records the statements so that each panel can show those behind it. */
export class ViewReader {
  private statements: string[] = [];

  constructor(readonly database: Database) {}

  private prepare<Row>(statement: string): ReturnType<typeof this.database.prepare<[], Row>> {
    this.statements.push(statement);
    return this.database.prepare<[], Row>(statement);
  }

  objects<Row>(statement: string): Row[] {
    return this.prepare<Row>(statement).all();
  }

  rows<Row extends Cell[]>(statement: string): Row[] {
    return this.prepare<Row>(statement).raw().all();
  }

  table(statement: string): Table {
    const prepared = this.prepare<Cell[]>(statement).raw();
    const shorten = (cell: Cell): Cell => (typeof cell === 'number' ? rounded(cell) : cell);
    return {
      type: 'table',
      columns: prepared.columns().map(({ name }) => name),
      rows: prepared.all().map((row) => row.map(shorten)),
    };
  }

  /** The statements run since the last call. */
  takeStatements(): string[] {
    return this.statements.splice(0);
  }

  panel(title: string, note: string, figure: Figure): Panel {
    return { title, note, figure, sql: this.takeStatements() };
  }
}
