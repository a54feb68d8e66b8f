import { readTable } from '../table/table.js';

/** The names in a table's first column, or in its only row. */
export async function readNames(path: string): Promise<string[]> {
  const names: string[] = [];
  for await (const rows of readTable(path, 'a name on each line')) {
    const { separator, sample } = rows.layout;
    // R and pandas put row numbers first, under an empty corner.
    const column = sample[0][0] === '' ? 1 : 0;
    // A name with no note beside it must not be taken for a title.
    rows.layout.firstLine = 1;
    while (rows.next()) {
      if (separator === ' ') names.push(rows.cells().join(' '));
      else if (sample.length === 1 && rows.line === 1)
        for (const cell of rows.cells()) names.push(cell);
      else names.push(rows.text(column));
    }
  }
  return names.filter((name) => name !== '');
}
