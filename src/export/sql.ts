import { checkChoice } from '../error.js';
import { batched, writeOutput } from '../formats/output.js';
import {
  TABLE_FORMATS,
  type TableFormat,
  tableLines,
  uniqueNames,
} from '../formats/table/table-writer.js';
import { DEFAULT_DATABASE } from '../storage/database.js';
import { select } from '../storage/select.js';
import type { SqlOptions, SqlOutputOptions, SqlRow } from './options.js';
import { refuseOverwrite } from './overwrite.js';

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

function formatByName(output: SqlOutputOptions['output']): TableFormat {
  const extension =
    typeof output === 'string' ? /\.(\w+)(?:\.gz)?$/.exec(output.toLowerCase())?.[1] : undefined;
  return TABLE_FORMATS.find((format) => format === extension) ?? 'table';
}

export function writeSql({
  db = DEFAULT_DATABASE,
  query,
  parameters = [],
  output,
  format = formatByName(output),
}: SqlOutputOptions): Promise<void> {
  checkChoice('--format', format, TABLE_FORMATS);
  refuseOverwrite(output, db);
  return select(db, query, parameters, ({ columns, rows }) =>
    writeOutput(output, batched(tableLines(format, columns, rows))),
  );
}
