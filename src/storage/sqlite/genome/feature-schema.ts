// An annotation is the features of one contig. Samples share it by its digest, even where their
// references have only that contig in common, and it goes when the last of them does.
// A feature has a row for each of its extents, so that BETWEEN holds across a circle's origin too.
// `structure` is JSON: the fields of `Feature` that have no column.
export const FEATURE_SCHEMA = `
CREATE TABLE annotation (
  id INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, contig TEXT NOT NULL, circular INTEGER NOT NULL
);
CREATE TABLE feature (
  annotation_id INTEGER NOT NULL REFERENCES annotation ON DELETE CASCADE,
  pos INTEGER NOT NULL, end_pos INTEGER NOT NULL, number INTEGER NOT NULL,
  strand TEXT NOT NULL, kind TEXT NOT NULL, gene TEXT, locus_tag TEXT, product TEXT, transcript TEXT,
  pseudo INTEGER NOT NULL, structure TEXT NOT NULL,
  PRIMARY KEY (annotation_id, pos, end_pos, number)
) WITHOUT ROWID;
CREATE INDEX annotation_by_contig ON annotation (contig);
CREATE VIEW features AS
  SELECT a.contig, f.pos, f.end_pos, f.strand, f.kind, f.gene, f.locus_tag, f.product,
    f.transcript, f.pseudo, a.id AS annotation
  FROM annotation a JOIN feature f ON f.annotation_id = a.id;

ALTER TABLE contig ADD COLUMN circular INTEGER NOT NULL DEFAULT 0;
ALTER TABLE contig ADD COLUMN annotation_id INTEGER REFERENCES annotation;
CREATE INDEX contig_by_annotation ON contig (annotation_id) WHERE annotation_id IS NOT NULL;
CREATE TRIGGER drop_annotation AFTER DELETE ON contig WHEN old.annotation_id IS NOT NULL BEGIN
  DELETE FROM annotation WHERE id = old.annotation_id
    AND NOT EXISTS (SELECT 1 FROM contig WHERE annotation_id = old.annotation_id);
END;
DROP VIEW contigs;
CREATE VIEW contigs AS
  SELECT s.name AS sample, c.name AS contig, c.length, c.annotation_id AS annotation
  FROM sample s JOIN contig c ON c.sample_id = s.id;
`;
