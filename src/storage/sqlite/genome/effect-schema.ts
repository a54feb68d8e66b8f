/** A row for each transcript that a row of `variant` touches, or one for the space between two genes. */
export const EFFECT_SCHEMA = `
CREATE TABLE effect (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, pos INTEGER NOT NULL,
  ref TEXT NOT NULL, alt TEXT NOT NULL, rank INTEGER NOT NULL,
  gene TEXT, locus_tag TEXT, product TEXT, transcript TEXT, biotype TEXT,
  terms TEXT NOT NULL, impact TEXT NOT NULL, codon INTEGER, protein_length INTEGER, aa_ref TEXT, aa_alt TEXT,
  codon_ref TEXT, codon_alt TEXT, hgvs_c TEXT, hgvs_p TEXT, aa_change TEXT,
  left_gene TEXT, left_distance INTEGER, left_hgvs TEXT,
  right_gene TEXT, right_distance INTEGER, right_hgvs TEXT, note TEXT,
  PRIMARY KEY (contig_id, pos, ref, alt, rank)
) WITHOUT ROWID;
CREATE VIEW effects AS
  SELECT s.name AS sample, c.name AS contig, e.pos, e.ref, e.alt, e.gene, e.locus_tag, e.product,
    substr(e.terms, 1, instr(e.terms || '&', '&') - 1) AS effect,
    e.codon, e.aa_ref, e.aa_alt, e.hgvs_c, e.hgvs_p, e.aa_change, e.impact, e.terms, e.rank,
    e.transcript, e.biotype, e.protein_length, e.codon_ref, e.codon_alt,
    e.left_gene, e.left_distance, e.left_hgvs, e.right_gene, e.right_distance, e.right_hgvs, e.note,
    v.filter, v.genotype, 1.0 * v.alt_reads / v.depth AS fraction
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id
  JOIN effect e ON e.contig_id = +c.id
  JOIN variant v ON v.contig_id = e.contig_id AND v.pos = e.pos AND v.ref = e.ref AND v.alt = e.alt;
`;
