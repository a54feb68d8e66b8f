/** A file of format 0 may have this table already. */
export const POSITION_TABLE = 'CREATE TABLE IF NOT EXISTS position (pos INTEGER PRIMARY KEY)';

// SQLite can seek only on a stored column, so "position" lists the positions in a contig,
// once for all samples. A block is text with one character for each of 256 positions, and the
// character's code picks a tally from the block's palette. The likelihood() steers the planner to
// seek on the user's bounds for pos, where there are any, and not on the contig's length.
export const CONSENSUS_SCHEMA = `
${POSITION_TABLE};
CREATE TABLE palette (
  first_tally INTEGER PRIMARY KEY, last_tally INTEGER NOT NULL,
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE
);
CREATE TABLE tally (
  id INTEGER PRIMARY KEY, ref TEXT, base TEXT, votes INTEGER,
  a INTEGER, c INTEGER, g INTEGER, t INTEGER, del INTEGER, insertion TEXT
);
CREATE TABLE consensus_block (id INTEGER PRIMARY KEY, first_tally INTEGER NOT NULL, tallies TEXT NOT NULL);
CREATE TRIGGER drop_tallies AFTER DELETE ON palette BEGIN
  DELETE FROM tally WHERE id BETWEEN old.first_tally AND old.last_tally;
END;
CREATE TRIGGER drop_blocks AFTER DELETE ON contig BEGIN
  DELETE FROM consensus_block WHERE id BETWEEN old.first_block AND old.first_block + ((old.length - 1) >> 8);
END;
CREATE VIEW consensus AS
  SELECT s.name AS sample, c.name AS contig, p.pos, t.ref, t.base, t.votes,
    t.a + t.c + t.g + t.t + t.del AS depth,
    1.0 * t.votes / (t.a + t.c + t.g + t.t + t.del) AS fraction,
    t.a, t.c, t.g, t.t, t.del, t.insertion
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id AND c.first_block IS NOT NULL
  JOIN position p ON likelihood(p.pos <= c.length, 0.9)
  JOIN consensus_block b ON b.id = c.first_block + ((p.pos - 1) >> 8)
  JOIN tally t ON t.id = b.first_tally + unicode(substr(b.tallies, ((p.pos - 1) & 255) + 1, 1))
  WHERE t.base IS NOT NULL;
`;

export const VARIANT_SCHEMA = `
CREATE TABLE variant (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, pos INTEGER NOT NULL,
  ref TEXT NOT NULL, alt TEXT NOT NULL, depth INTEGER, ref_reads INTEGER, alt_reads INTEGER,
  qual REAL, genotype TEXT, filter TEXT NOT NULL, end_pos INTEGER,
  allele INTEGER NOT NULL, gq INTEGER, ad TEXT NOT NULL, pl TEXT,
  PRIMARY KEY (contig_id, pos, ref, alt)
) WITHOUT ROWID;
CREATE VIEW variants AS
  SELECT s.name AS sample, c.name AS contig, v.pos, v.ref, v.alt, v.depth,
    1.0 * v.alt_reads / v.depth AS fraction, v.qual, v.genotype, v.filter, v.ref_reads, v.alt_reads,
    coalesce(v.end_pos, v.pos + length(v.ref) - 1) AS end_pos, v.allele, v.gq, v.ad, v.pl
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id
  JOIN variant v ON v.contig_id = +c.id;

CREATE TABLE read_match (
  contig_id INTEGER NOT NULL REFERENCES contig ON DELETE CASCADE, pos INTEGER NOT NULL,
  read_index INTEGER NOT NULL, lane INTEGER NOT NULL, mate INTEGER NOT NULL, strand TEXT NOT NULL,
  distance INTEGER NOT NULL, cigar TEXT NOT NULL, mapq INTEGER NOT NULL, chosen INTEGER NOT NULL
);
CREATE INDEX read_match_by_position ON read_match (contig_id, pos);
CREATE INDEX read_match_by_read ON read_match (read_index);
CREATE VIEW matches AS
  SELECT s.name AS sample, m.read_index, c.name AS contig, m.pos, m.strand, m.distance, m.cigar,
    m.lane, m.mate, m.mapq, m.chosen
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id
  JOIN read_match m ON m.contig_id = +c.id;
`;

export const RECALIBRATION_SCHEMA = `
CREATE TABLE base_quality (
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE, read_group TEXT NOT NULL,
  reported INTEGER NOT NULL, bases INTEGER NOT NULL, errors INTEGER NOT NULL, empirical REAL NOT NULL
);
CREATE VIEW recalibration AS
  SELECT s.name AS sample, q.read_group, q.reported, q.bases, q.errors, q.empirical
  FROM sample s JOIN base_quality q ON q.sample_id = s.id;
`;
