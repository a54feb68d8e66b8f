// Shows a database of an older format as its migration would leave it, without writing to the file.
// SQLite looks a name up among a connection's temporary tables and views first, so those can stand
// in for the file's own. This holds as long as migrations add tables and columns, and change no row.
import type { Database } from 'better-sqlite3';
import { modelDatabase } from './migrate.js';

interface Column {
  name: string;
  /** As SQL. */
  fallback: string;
}

/** None if there is no such table. */
function columnsOf(model: Database, table: string): Column[] {
  return model
    .prepare<[string], Column>(
      "SELECT name, coalesce(dflt_value, 'NULL') AS fallback FROM pragma_table_info(?)",
    )
    .all(table);
}

/** The statements that make temporary tables and views, so that `old` looks like `current`. */
function shadowStatements(old: Database, current: Database): string[] {
  const parts = current
    .prepare<[], { type: string; name: string; sql: string }>(
      "SELECT type, name, sql FROM sqlite_master WHERE type IN ('table', 'view')",
    )
    .all();
  return parts.flatMap(({ type, name, sql }) => {
    const oldColumns = columnsOf(old, name).length;
    // Even a view that has not changed is made again, since the file's own sees no temporary table.
    if (type === 'view' || oldColumns === 0) return sql.replace(/^CREATE/, 'CREATE TEMP');
    const added = columnsOf(current, name)
      .slice(oldColumns)
      .map((column) => `${column.fallback} AS "${column.name}"`);
    if (added.length === 0) return [];
    return `CREATE TEMP VIEW "${name}" AS SELECT *, ${added.join(', ')} FROM main."${name}"`;
  });
}

/** Gives this connection, to a file of `format`, the current format's tables and views. */
export function shadowAsCurrent(database: Database, format: number): void {
  const [old, current] = [modelDatabase(format), modelDatabase()];
  try {
    for (const statement of shadowStatements(old, current)) database.exec(statement);
  } finally {
    old.close();
    current.close();
  }
}
