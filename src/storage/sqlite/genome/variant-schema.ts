/** What format 2 adds to variants. Rows of format 1 have NULL there. */
export const VARIANT_SCHEMA_2 = `
ALTER TABLE variant ADD COLUMN ref_reverse INTEGER;
ALTER TABLE variant ADD COLUMN alt_reverse INTEGER;
ALTER TABLE variant ADD COLUMN mapq INTEGER;
ALTER TABLE variant ADD COLUMN kind TEXT;
ALTER TABLE variant ADD COLUMN length INTEGER;
ALTER TABLE variant ADD COLUMN event TEXT;
ALTER TABLE variant ADD COLUMN source_contig TEXT;
ALTER TABLE variant ADD COLUMN source_pos INTEGER;
ALTER TABLE variant ADD COLUMN source_end INTEGER;
ALTER TABLE variant ADD COLUMN strand TEXT;
ALTER TABLE variant ADD COLUMN duplicated INTEGER;
DROP VIEW variants;
CREATE VIEW variants AS
  SELECT s.name AS sample, c.name AS contig, v.pos, v.ref, v.alt, v.depth,
    1.0 * v.alt_reads / v.depth AS fraction, v.qual, v.genotype, v.filter, v.ref_reads, v.alt_reads,
    coalesce(v.end_pos, v.pos + length(v.ref) - 1) AS end_pos, v.allele, v.gq, v.ad, v.pl,
    v.ref_reads - v.ref_reverse AS ref_forward, v.ref_reverse,
    v.alt_reads - v.alt_reverse AS alt_forward, v.alt_reverse, v.mapq,
    CASE v.alt WHEN '<DEL>' THEN 'deletion' ELSE v.kind END AS sv_type,
    CASE v.alt WHEN '<DEL>' THEN v.pos - v.end_pos ELSE v.length END AS sv_length,
    v.event, v.source_contig, v.source_pos, v.source_end,
    v.strand AS source_strand, v.duplicated
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id
  JOIN variant v ON v.contig_id = +c.id;
`;
