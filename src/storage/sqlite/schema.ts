// The views are the interface, and use only what every SQLite build has. The tables are private.
// A unary + lets a join be followed one way only, from sample to contig to position, so a bound on
// pos alone is a seek. CROSS JOIN would do that too, but would also fix the order of users' joins.
import { BREAKPOINT_SCHEMA } from './assembly/breakpoint-schema.js';
import { COMPARISON_SCHEMA } from './screen/comparison-schema.js';
import { RECALIBRATION_SCHEMA } from './genome/recalibration.js';
import { NETWORK_SCHEMA } from './network/networks.js';
import { SCREEN_SCHEMA } from './screen/screen-schema.js';

/** "bseq", in the file's header. */
export const APPLICATION_ID = 0x62736571;

export const PAGE_BYTES = 16384;
/** A file of format 0 may have this table already. */
export const POSITION_TABLE = 'CREATE TABLE IF NOT EXISTS position (pos INTEGER PRIMARY KEY)';

const SAMPLES = `
CREATE TABLE sample (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, kind TEXT NOT NULL,
  reads INTEGER, matched INTEGER, duplicates INTEGER, mean_depth REAL, covered REAL,
  inputs TEXT NOT NULL, index_id TEXT, parameters TEXT NOT NULL, version TEXT NOT NULL
);
CREATE VIEW samples AS
  SELECT name AS sample, kind, reads, matched, duplicates, mean_depth, covered, inputs, index_id, parameters, version
  FROM sample;

CREATE TABLE contig (
  id INTEGER PRIMARY KEY, sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE,
  name TEXT NOT NULL, length INTEGER, first_block INTEGER,
  UNIQUE (sample_id, name)
);
CREATE VIEW contigs AS
  SELECT s.name AS sample, c.name AS contig, c.length
  FROM sample s JOIN contig c ON c.sample_id = s.id;
`;

// SQLite can seek only on a stored column, so "position" lists 1 to the longest contig's length,
// once for all samples. A block is text with one character for each of 256 positions, and the
// character's code picks a tally from the block's palette. The likelihood() steers the planner to
// seek on the user's bounds for pos, where there are any, and not on the contig's length.
const CONSENSUS = `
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

const VARIANTS = `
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

/** Step `i` takes a database from format `i` to `i + 1`; an empty file has format 0. */
export const MIGRATIONS = [
  SAMPLES +
    CONSENSUS +
    VARIANTS +
    BREAKPOINT_SCHEMA +
    RECALIBRATION_SCHEMA +
    NETWORK_SCHEMA +
    SCREEN_SCHEMA +
    COMPARISON_SCHEMA,
];
export const DATABASE_FORMAT = MIGRATIONS.length;
