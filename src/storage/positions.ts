import type { Database } from './database.js';

const STEP = 4096;

/** Makes the `position` table list at least 1 to `length`. */
export function extendPositions(database: Database, length: number): void {
  let last =
    (database.prepare('SELECT max(pos) FROM position').pluck().get() as number | null) ?? 0;
  if (last >= length) return;
  // A JSON array is the quickest source of consecutive integers that needs no temporary table.
  const append = database.prepare(
    'INSERT INTO position SELECT CAST(? AS INTEGER) + key FROM json_each(?)',
  );
  const zeros = JSON.stringify(new Array(STEP).fill(0));
  for (; last < length; last += STEP) append.run(last + 1, zeros);
}
