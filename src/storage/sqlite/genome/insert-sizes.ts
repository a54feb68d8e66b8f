import type { Database } from '../database.js';

/** `pairs` is indexed by size. */
export function storeInsertSizes(database: Database, sampleId: number, pairs: number[]): void {
  const insert = database.prepare('INSERT INTO insert_size VALUES (?, ?, ?)');
  for (const [size, count] of pairs.entries()) if (count > 0) insert.run(sampleId, size, count);
}
