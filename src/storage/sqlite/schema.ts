// The views are the interface, and use only what every SQLite build has. The tables are private.
// A unary + lets a join be followed one way only, from sample to contig to position, so a bound on
// pos alone is a seek. CROSS JOIN would do that too, but would also fix the order of users' joins.
import { BREAKPOINT_SCHEMA, BREAKPOINT_SCHEMA_2 } from './assembly/breakpoint-schema.js';
import { CONSTRUCT_SCHEMA } from './screen/construct-schema.js';
import { FALSE_MATCH_SCHEMA } from './screen/false-match-schema.js';
import { COMPARISON_SCHEMA, COMPARISON_SCHEMA_2 } from './screen/comparison-schema.js';
import { CONSENSUS_SCHEMA, RECALIBRATION_SCHEMA, VARIANT_SCHEMA } from './genome/genome-schema.js';
import { CONSENSUS_SCHEMA_2 } from './genome/consensus-schema.js';
import { AMPLICON_SCHEMA } from './genome/amplicon-schema.js';
import { FEATURE_SCHEMA } from './genome/feature-schema.js';
import { VARIANT_SCHEMA_2 } from './genome/variant-schema.js';
import { EFFECT_SCHEMA } from './genome/effect-schema.js';
import { SAMPLE_SCHEMA_2 } from './sample-schema.js';
import { INSERT_SIZE_SCHEMA } from './genome/insert-size-schema.js';
import { NETWORK_SCHEMA } from './network/network-schema.js';
import { SHARED_GUIDE_SCHEMA, SCREEN_SCHEMA } from './screen/screen-schema.js';

/** "bseq", in the file's header. */
export const APPLICATION_ID = 0x62736571;

/** Each table takes a page at least, and a page of blocks wastes half a block; this size wastes least. */
export const PAGE_BYTES = 8192;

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

/**
 * Step `i` takes a database from format `i` to `i + 1`; an empty file has format 0. A later step may
 * add empty tables, add columns and replace views, which is what `shadow.ts` can show a reader.
 */
export const MIGRATIONS = [
  SAMPLES +
    CONSENSUS_SCHEMA +
    VARIANT_SCHEMA +
    BREAKPOINT_SCHEMA +
    RECALIBRATION_SCHEMA +
    NETWORK_SCHEMA +
    SCREEN_SCHEMA +
    COMPARISON_SCHEMA,
  SAMPLE_SCHEMA_2 +
    CONSENSUS_SCHEMA_2 +
    VARIANT_SCHEMA_2 +
    EFFECT_SCHEMA +
    BREAKPOINT_SCHEMA_2 +
    AMPLICON_SCHEMA +
    FEATURE_SCHEMA +
    FALSE_MATCH_SCHEMA +
    INSERT_SIZE_SCHEMA +
    CONSTRUCT_SCHEMA +
    SHARED_GUIDE_SCHEMA +
    COMPARISON_SCHEMA_2,
];
export const DATABASE_FORMAT = MIGRATIONS.length;
