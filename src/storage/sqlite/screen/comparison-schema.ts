export const COMPARISON_SCHEMA = `
CREATE TABLE comparison (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, control TEXT NOT NULL, treatment TEXT NOT NULL,
  counts TEXT, parameters TEXT NOT NULL, version TEXT NOT NULL
);
CREATE VIEW comparisons AS
  SELECT name AS comparison, control, treatment, counts, parameters, version FROM comparison;

CREATE TABLE gene_test (
  comparison_id INTEGER NOT NULL REFERENCES comparison ON DELETE CASCADE, gene TEXT NOT NULL,
  guides INTEGER, lfc REAL,
  control_reads INTEGER, treatment_reads INTEGER, fisher_lfc REAL, fisher_p REAL, fisher_fdr REAL,
  neg_rank INTEGER, neg_p REAL, neg_fdr REAL, neg_score REAL, neg_guides INTEGER,
  pos_rank INTEGER, pos_p REAL, pos_fdr REAL, pos_score REAL, pos_guides INTEGER,
  PRIMARY KEY (comparison_id, gene)
) WITHOUT ROWID;
CREATE VIEW gene_tests AS
  SELECT c.name AS comparison, t.gene, t.lfc, t.fisher_p, t.fisher_fdr,
    t.neg_rank, t.neg_p, t.neg_fdr, t.pos_rank, t.pos_p, t.pos_fdr,
    t.guides, t.neg_guides, t.pos_guides, t.neg_score, t.pos_score,
    t.control_reads, t.treatment_reads, t.fisher_lfc
  FROM comparison c JOIN gene_test t ON t.comparison_id = c.id;
`;

export const COMPARISON_SCHEMA_2 = `
ALTER TABLE gene_test ADD COLUMN is_control INTEGER NOT NULL DEFAULT 0;
DROP VIEW gene_tests;
CREATE VIEW gene_tests AS
  SELECT c.name AS comparison, t.gene, t.lfc, t.fisher_p, t.fisher_fdr,
    t.neg_rank, t.neg_p, t.neg_fdr, t.pos_rank, t.pos_p, t.pos_fdr,
    t.guides, t.neg_guides, t.pos_guides, t.neg_score, t.pos_score,
    t.control_reads, t.treatment_reads, t.fisher_lfc, t.is_control
  FROM comparison c JOIN gene_test t ON t.comparison_id = c.id;

CREATE TABLE guide_test (
  comparison_id INTEGER NOT NULL REFERENCES comparison ON DELETE CASCADE, number INTEGER NOT NULL,
  guide TEXT NOT NULL, gene TEXT NOT NULL, control_counts TEXT, treatment_counts TEXT,
  control_mean REAL, treatment_mean REAL, variance REAL, lfc REAL, z REAL,
  neg_p REAL, pos_p REAL, fdr REAL,
  PRIMARY KEY (comparison_id, number)
) WITHOUT ROWID;
CREATE VIEW guide_tests AS
  SELECT c.name AS comparison, t.guide, t.gene, t.control_mean, t.treatment_mean, t.lfc,
    t.neg_p, t.pos_p, t.fdr, t.z, t.control_counts, t.treatment_counts
  FROM comparison c JOIN guide_test t ON t.comparison_id = c.id;

CREATE TABLE gene_effect (
  comparison_id INTEGER NOT NULL REFERENCES comparison ON DELETE CASCADE,
  condition TEXT NOT NULL, gene TEXT NOT NULL, guides INTEGER, is_control INTEGER NOT NULL,
  effect REAL, se REAL, z REAL, p REAL, fdr REAL,
  PRIMARY KEY (comparison_id, condition, gene)
) WITHOUT ROWID;
CREATE VIEW gene_effects AS
  SELECT c.name AS comparison, e.condition, e.gene, e.effect, e.se, e.z, e.p, e.fdr,
    e.guides, e.is_control
  FROM comparison c JOIN gene_effect e ON e.comparison_id = c.id;

CREATE TABLE design_count (
  comparison_id INTEGER NOT NULL REFERENCES comparison ON DELETE CASCADE, number INTEGER NOT NULL,
  guide TEXT NOT NULL, gene TEXT NOT NULL, counts TEXT NOT NULL,
  PRIMARY KEY (comparison_id, number)
) WITHOUT ROWID;
CREATE VIEW design_counts AS
  SELECT c.name AS comparison, d.guide, d.gene, d.counts
  FROM comparison c JOIN design_count d ON d.comparison_id = c.id;
`;
