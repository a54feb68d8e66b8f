import { BandseqError } from '../../error.js';
import { type Database, readDatabase } from './database.js';
import { statedFormat } from './migrate.js';
import type { DatabaseInfo, Selection, SqlValue } from './types.js';

/** The current format's, whichever the file has, and any that the user has added. */
function viewNames(database: Database): string[] {
  // A temporary view that stands in for one of the file's tables is private.
  const select = `SELECT name FROM sqlite_master WHERE type = 'view'
    UNION SELECT name FROM sqlite_temp_master WHERE type = 'view'
    EXCEPT SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name`;
  return database.prepare<[], string>(select).pluck().all();
}

/** Words a fault in the user's SQL. Faults of the file pass through. */
function queryError(database: Database, error: unknown): unknown {
  const { code = 'SQLITE_ERROR', message } = error as { code?: string; message: string };
  if (!/^SQLITE_(ERROR|MISMATCH|RANGE|TOOBIG)/.test(code)) return error;
  const hint = message.startsWith('no such table')
    ? `; the views are ${viewNames(database).join(', ')}`
    : '';
  return new BandseqError('BAD_INPUT', `SQL: ${message}${hint}`, { cause: error });
}

/** Integers come as numbers wherever a number holds them exactly. */
function narrow(value: SqlValue): SqlValue {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function* selectRows(
  database: Database,
  start: () => Iterable<SqlValue[]>,
): Generator<SqlValue[], void> {
  try {
    for (const row of start()) yield row.map(narrow);
  } catch (error) {
    throw queryError(database, error);
  }
}

/** Runs one statement that only reads, and hands its rows to `use` as they are found. */
export function select<Result>(
  path: string,
  query: string,
  parameters: SqlValue[],
  use: (selection: Selection) => Result | Promise<Result>,
): Promise<Result> {
  return readDatabase(path, async (database) => {
    let statement;
    try {
      statement = database.prepare<SqlValue[], SqlValue[]>(query);
    } catch (error) {
      throw queryError(database, error);
    }
    if (!statement.reader || !statement.readonly) {
      throw new BandseqError(
        'BAD_INPUT',
        'SQL: bandseq sql is read-only, and takes one statement that returns rows, such as SELECT',
      );
    }
    const rows = selectRows(database, () =>
      statement
        .raw()
        .safeIntegers()
        .iterate(...parameters),
    );
    try {
      return await use({ columns: statement.columns().map(({ name }) => name), rows });
    } finally {
      rows.return();
    }
  });
}

export function describeDatabase(path: string): Promise<DatabaseInfo> {
  return readDatabase(path, (database) => {
    const columns = database
      .prepare<[string], string>('SELECT name FROM pragma_table_info(?)')
      .pluck();
    return {
      kind: 'database',
      format: statedFormat(database),
      samples: database
        .prepare('SELECT name AS sample, kind, reads, matched FROM sample ORDER BY id')
        .all() as DatabaseInfo['samples'],
      views: viewNames(database).map((name) => ({ name, columns: columns.all(name) })),
    };
  });
}
