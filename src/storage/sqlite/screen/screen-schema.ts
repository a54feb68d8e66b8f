export const SCREEN_SCHEMA = `
CREATE TABLE guide_count (
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE, number INTEGER NOT NULL,
  guide TEXT NOT NULL, gene TEXT NOT NULL, sequence TEXT NOT NULL,
  count INTEGER NOT NULL, exact INTEGER NOT NULL,
  PRIMARY KEY (sample_id, number)
) WITHOUT ROWID;
CREATE VIEW guide_counts AS
  SELECT s.name AS sample, g.guide, g.gene, g.count, g.exact, g.count - g.exact AS fuzzy, g.sequence
  FROM sample s JOIN guide_count g ON g.sample_id = s.id;
CREATE VIEW gene_counts AS
  SELECT sample, gene, sum(count) AS count, count(*) AS guides FROM guide_counts GROUP BY sample, gene;

CREATE TABLE screen (
  sample_id INTEGER PRIMARY KEY REFERENCES sample ON DELETE CASCADE,
  exact INTEGER, one_edit INTEGER, two_edits INTEGER, three_edits INTEGER,
  ambiguous INTEGER, unmatched INTEGER, guides INTEGER, zero_guides INTEGER,
  gini REAL, random_match REAL, layouts TEXT
);
CREATE VIEW screen_qc AS
  SELECT s.name AS sample, s.reads, q.exact, q.one_edit, q.two_edits, q.three_edits, q.ambiguous,
    q.unmatched, q.guides, q.zero_guides, q.gini, q.random_match, q.layouts
  FROM sample s JOIN screen q ON q.sample_id = s.id;

CREATE TABLE unmatched_sequence (
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE,
  sequence TEXT NOT NULL, count INTEGER NOT NULL
);
CREATE VIEW unmatched AS
  SELECT s.name AS sample, u.sequence, u.count
  FROM sample s JOIN unmatched_sequence u ON u.sample_id = s.id;
`;

/** The rows of a shared sequence all have the number of the first of them as `first_row`. */
export const SHARED_GUIDE_SCHEMA = `
ALTER TABLE guide_count ADD COLUMN first_row INTEGER;
ALTER TABLE guide_count ADD COLUMN lacks_gene INTEGER NOT NULL DEFAULT 0;
DROP VIEW guide_counts;
CREATE VIEW guide_counts AS
  SELECT s.name AS sample, g.guide, g.gene, g.count, g.exact, g.count - g.exact AS fuzzy, g.sequence,
    g.first_row IS NOT NULL AS shared, coalesce(g.first_row < g.number, 0) AS repeated
  FROM sample s JOIN guide_count g ON g.sample_id = s.id;
`;
