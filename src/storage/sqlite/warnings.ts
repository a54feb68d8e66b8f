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

/** Removes a sample's warnings that have any of these codes. */
export function dropWarnings(database: Database, sampleId: number, codes: readonly string[]): void {
  const remove = database.prepare('DELETE FROM warning WHERE sample_id = ? AND code = ?');
  for (const code of codes) remove.run(sampleId, code);
}
