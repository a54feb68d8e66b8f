// A coverage block holds up to 256 transitions as two texts. Character i of "boundaries" is how far
// transition i lies from where even spacing would put it. Character i of "depths" is the depth after
// it, above the block's least. Both are nearly always one byte.
export const BREAKPOINT_SCHEMA = `
CREATE TABLE step (n INTEGER PRIMARY KEY);
WITH RECURSIVE up(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM up WHERE n < 256)
  INSERT INTO step SELECT n FROM up;
CREATE TABLE coverage_block (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, count INTEGER NOT NULL,
  base INTEGER NOT NULL, span INTEGER NOT NULL, boundaries TEXT NOT NULL,
  before INTEGER NOT NULL, least INTEGER NOT NULL, depths TEXT NOT NULL
);
CREATE INDEX coverage_by_contig ON coverage_block (contig_id);
CREATE VIEW coverage AS
  SELECT s.name AS sample, c.name AS contig,
    b.base + i.n * b.span / b.count + unicode(substr(b.boundaries, i.n, 1)) AS pos,
    CASE i.n WHEN 1 THEN b.before ELSE b.least + unicode(substr(b.depths, i.n - 1, 1)) END AS depth,
    b.least + unicode(substr(b.depths, i.n, 1)) AS next_depth
  FROM sample s
  JOIN contig c ON c.sample_id = s.id
  JOIN coverage_block b ON b.contig_id = c.id
  CROSS JOIN step i ON i.n <= b.count;

CREATE TABLE breakpoint (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, pos INTEGER NOT NULL,
  kind TEXT NOT NULL, mate_contig TEXT, mate_pos INTEGER,
  split_reads INTEGER, pairs INTEGER, depth INTEGER, next_depth INTEGER
);
CREATE INDEX breakpoint_by_position ON breakpoint (contig_id, pos);
CREATE VIEW breakpoints AS
  SELECT s.name AS sample, c.name AS contig, b.pos, b.kind, b.mate_contig, b.mate_pos,
    b.split_reads, b.pairs, b.depth, b.next_depth
  FROM sample s JOIN contig c ON c.sample_id = s.id JOIN breakpoint b ON b.contig_id = c.id;

CREATE TABLE barcoded_read (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE,
  pos INTEGER NOT NULL, end_pos INTEGER NOT NULL, barcode TEXT NOT NULL,
  mapq INTEGER NOT NULL, distance INTEGER NOT NULL, length INTEGER NOT NULL, clipped INTEGER NOT NULL
);
CREATE INDEX barcoded_read_by_contig ON barcoded_read (contig_id);
CREATE VIEW barcoded_reads AS
  SELECT s.name AS sample, c.name AS contig, r.pos, r.end_pos, r.barcode, r.mapq, r.distance,
    r.length, r.clipped
  FROM sample s JOIN contig c ON c.sample_id = s.id JOIN barcoded_read r ON r.contig_id = c.id;
`;

/** What format 2 adds to breakpoints. Rows of format 1 have NULL there. */
export const BREAKPOINT_SCHEMA_2 = `
ALTER TABLE breakpoint ADD COLUMN length INTEGER;
DROP VIEW breakpoints;
CREATE VIEW breakpoints AS
  SELECT s.name AS sample, c.name AS contig, b.pos, b.kind, b.mate_contig, b.mate_pos,
    b.split_reads, b.pairs, b.depth, b.next_depth, b.length AS event_length
  FROM sample s JOIN contig c ON c.sample_id = s.id JOIN breakpoint b ON b.contig_id = c.id;

CREATE TABLE read_extent_block (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, extents BLOB NOT NULL
);
`;
