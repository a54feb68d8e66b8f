import type { Database } from '../database.js';

/** The bases seen at one reported quality, and the quality that they proved to have. */
export interface QualityRow {
  reported: number;
  bases: number;
  errors: number;
  empirical: number;
}

export function storeQualities(
  database: Database,
  sampleId: number,
  readGroup: string,
  rows: QualityRow[],
): void {
  const insert = database.prepare('INSERT INTO base_quality VALUES (?, ?, ?, ?, ?, ?)');
  for (const { reported, bases, errors, empirical } of rows)
    insert.run(sampleId, readGroup, reported, bases, errors, empirical);
}
