/** What format 2 adds to samples of every kind. */
export const SAMPLE_SCHEMA_2 = `
ALTER TABLE sample ADD COLUMN duplicate_rate REAL;
ALTER TABLE sample ADD COLUMN read_type TEXT;
DROP VIEW samples;
CREATE VIEW samples AS
  SELECT name AS sample, kind, reads, matched, duplicates, mean_depth, covered, inputs, index_id,
    parameters, version, duplicate_rate, read_type
  FROM sample;

CREATE TABLE warning (
  sample_id INTEGER REFERENCES sample ON DELETE CASCADE,
  comparison_id INTEGER REFERENCES comparison ON DELETE CASCADE,
  code TEXT NOT NULL, message TEXT NOT NULL
);
CREATE VIEW warnings AS
  SELECT coalesce(s.name, c.name) AS name, w.code, w.message,
    coalesce(s.kind, 'comparison') AS kind
  FROM warning w
  LEFT JOIN sample s ON s.id = w.sample_id
  LEFT JOIN comparison c ON c.id = w.comparison_id;
`;
