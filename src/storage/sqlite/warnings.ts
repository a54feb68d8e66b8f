import type { Warning } from '../../error.js';
import type { Database } from './database.js';

/** Stores warnings with the sample or comparison of this id, inside its transaction. */
export function storeWarnings(
  database: Database,
  owner: 'sample' | 'comparison',
  id: number,
  warnings: Warning[],
): void {
  const insert = database.prepare(
    `INSERT INTO warning (${owner}_id, code, message) VALUES (?, ?, ?)`,
  );
  for (const { code, message } of warnings) insert.run(id, code, message);
}
