import type { Database } from '../database.js';

const STEP = 1024;

/** Makes the `position` table list at least 1 to `length`. */
export function extendPositions(database: Database, length: number): void {
  let last =
    (database.prepare('SELECT max(pos) FROM position').pluck().get() as number | null) ?? 0;
  // A NULL key takes the next integer, which is quicker than any computed one. The two arrays only
  // supply the number of rows.
  const append = database.prepare(
    'INSERT INTO position SELECT NULL FROM json_each(?), json_each(?)',
  );
  const zeros = (count: number): string => JSON.stringify(new Array(count).fill(0));
  while (last < length)
    last += append.run(
      zeros(Math.min(STEP, Math.ceil((length - last) / STEP))),
      zeros(STEP),
    ).changes;
}
