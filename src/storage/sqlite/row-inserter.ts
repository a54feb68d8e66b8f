import type { Statement } from 'better-sqlite3';
import type { Database } from './database.js';

/** Starting a statement costs about as much as storing a row, so each stores this many. */
const ROWS_PER_STATEMENT = 32;

/** Inserts many rows into one table. None is sure to be there until `flush`. */
export class RowInserter {
  private readonly one: Statement;
  private readonly many: Statement;
  private readonly values: unknown[] = [];
  private readonly columns: number;

  /**
   * `target` is the table's name, with a list of columns unless the rows have them all. `shape` is
   * the number of values in a row, or a row's SQL.
   */
  constructor(database: Database, target: string, shape: number | string) {
    const row = typeof shape === 'string' ? shape : `(${new Array(shape).fill('?').join()})`;
    this.columns = row.split('?').length - 1;
    const insert = (rows: number): Statement =>
      database.prepare(`INSERT INTO ${target} VALUES ${new Array(rows).fill(row).join()}`);
    this.one = insert(1);
    this.many = insert(ROWS_PER_STATEMENT);
  }

  add(...row: unknown[]): void {
    const { values } = this;
    // The driver reads arguments sooner than the items of an array.
    if (values.push(...row) === ROWS_PER_STATEMENT * this.columns)
      this.many.run(...values.splice(0));
  }

  /** Adds whole rows, one after another, and flushes. */
  insertAll(rows: unknown[]): void {
    const batch = ROWS_PER_STATEMENT * this.columns;
    let at = 0;
    this.flush();
    for (; at + batch <= rows.length; at += batch) this.many.run(...rows.slice(at, at + batch));
    this.values.push(...rows.slice(at));
    this.flush();
  }

  flush(): void {
    while (this.values.length > 0) this.one.run(...this.values.splice(0, this.columns));
  }
}
