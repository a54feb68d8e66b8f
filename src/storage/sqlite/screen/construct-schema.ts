/** Both columns are NULL for a library of single guides. */
export const CONSTRUCT_SCHEMA = `
ALTER TABLE screen ADD COLUMN recombined INTEGER;
ALTER TABLE screen ADD COLUMN recombination_rate REAL;
DROP VIEW screen_qc;
CREATE VIEW screen_qc AS
  SELECT s.name AS sample, s.reads, q.exact, q.one_edit, q.two_edits, q.three_edits, q.ambiguous,
    q.unmatched, q.guides, q.zero_guides, q.gini, q.random_match, q.layouts, q.false_match,
    q.recombined, q.recombination_rate
  FROM sample s JOIN screen q ON q.sample_id = s.id;
`;
