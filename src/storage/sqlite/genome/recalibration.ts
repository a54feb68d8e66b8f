import type { Database } from '../database.js';

export const RECALIBRATION_SCHEMA = `
CREATE TABLE base_quality (
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE, read_group TEXT NOT NULL,
  reported INTEGER NOT NULL, bases INTEGER NOT NULL, errors INTEGER NOT NULL, empirical REAL NOT NULL
);
CREATE VIEW recalibration AS
  SELECT s.name AS sample, q.read_group, q.reported, q.bases, q.errors, q.empirical
  FROM sample s JOIN base_quality q ON q.sample_id = s.id;
`;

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
