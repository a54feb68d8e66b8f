export const AMPLICON_SCHEMA = `
CREATE TABLE amplicon (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE,
  name TEXT NOT NULL, pos INTEGER NOT NULL, end_pos INTEGER NOT NULL, depth REAL,
  PRIMARY KEY (contig_id, pos, name)
) WITHOUT ROWID;
CREATE VIEW amplicons AS
  SELECT s.name AS sample, c.name AS contig, a.name AS amplicon, a.pos, a.end_pos, a.depth
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id
  JOIN amplicon a ON a.contig_id = +c.id;
`;
