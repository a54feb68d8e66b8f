import { checkChoice, option } from '../error.js';
import { batched, writeOutput } from '../formats/output.js';
import { TABLE_FORMATS, tableLines, uniqueNames } from '../formats/table/table-writer.js';
import { DEFAULT_DATABASE } from '../storage/sqlite/database.js';
import { select } from '../storage/sqlite/select.js';
import { formatByName, refuseOverwrite } from './destination.js';
import type { SqlOptions, SqlOutputOptions, SqlRow } from './options.js';

export function sqlRows({
  db = DEFAULT_DATABASE,
  query,
  parameters = [],
}: SqlOptions): Promise<SqlRow[]> {
  return select(db, query, parameters, ({ columns, rows }) => {
    const names = uniqueNames(columns);
    return Array.from(rows, (row) => Object.fromEntries(row.map((value, i) => [names[i], value])));
  });
}

export function writeSql({
  db = DEFAULT_DATABASE,
  query,
  parameters = [],
  output,
  format = formatByName(output, TABLE_FORMATS),
}: SqlOutputOptions): Promise<void> {
  checkChoice(option('format'), format, TABLE_FORMATS);
  refuseOverwrite(output, db);
  return select(db, query, parameters, ({ columns, rows }) =>
    writeOutput(output, batched(tableLines(format, columns, rows))),
  );
}
