export const INSERT_SIZE_SCHEMA = `
CREATE TABLE insert_size (
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE,
  size INTEGER NOT NULL, pairs INTEGER NOT NULL,
  PRIMARY KEY (sample_id, size)
) WITHOUT ROWID;
CREATE VIEW insert_sizes AS
  SELECT s.name AS sample, i.size, i.pairs,
    1.0 * sum(i.pairs) OVER (PARTITION BY s.name ORDER BY i.size)
      / sum(i.pairs) OVER (PARTITION BY s.name) AS cumulative
  FROM sample s JOIN insert_size i ON i.sample_id = s.id;
`;
