/** The blocks in a chunk of the reference. Six such chunks, packed, just fill a page of 8 KiB. */
export const CHUNK_BLOCKS = 21;

const BLOCK = '(c.first_block + ((p.pos - 1) >> 8))';
/** The position's place in its chunk of the reference. */
const OFFSET = `((((${BLOCK} + u.shift) % ${CHUNK_BLOCKS}) << 8) + ((p.pos - 1) & 255))`;
/** Two packed bases, as 0 to 15. Plain SQL can read a byte only as its two hexadecimal digits. */
const BASE_PAIR = `instr('123456789ABCDEF',
  substr(hex(substr(k.bases, (${OFFSET} >> 2) + 1, 1)), 2 - (((p.pos - 1) >> 1) & 1), 1))`;

/**
 * What format 2 adds to the consensus. A run of blocks that no read covers is one row of `uncovered`.
 * Its letters come from `reference_chunk` (see reference-store.ts), which all samples share, and
 * the tally of an uncovered position has minus its letter's code as its id. A block that is edited
 * later gets a row of its own, which wins over the run.
 *
 * The view has subqueries where a LEFT JOIN would do, since that fixes the order of users' joins in
 * SQLite before 3.39.
 */
export const CONSENSUS_SCHEMA_2 = `
CREATE TABLE position_run (first_pos INTEGER PRIMARY KEY, last_pos INTEGER NOT NULL);
CREATE TABLE reference (first_chunk INTEGER PRIMARY KEY, last_chunk INTEGER NOT NULL, index_id TEXT);
CREATE TABLE reference_chunk (id INTEGER PRIMARY KEY, bases NOT NULL);
CREATE TABLE uncovered (
  last_block INTEGER PRIMARY KEY, first_block INTEGER NOT NULL, shift INTEGER NOT NULL,
  sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE
);
DROP VIEW consensus;
CREATE VIEW consensus AS
  SELECT s.name AS sample, c.name AS contig, p.pos, t.ref, t.base, t.votes,
    t.a + t.c + t.g + t.t + t.del AS depth,
    1.0 * t.votes / (t.a + t.c + t.g + t.t + t.del) AS fraction,
    t.a, t.c, t.g, t.t, t.del, t.insertion
  FROM sample s
  JOIN contig c ON c.sample_id = +s.id AND c.first_block IS NOT NULL
  JOIN position p ON likelihood(p.pos <= c.length, 0.9)
  JOIN tally t ON t.id = coalesce(
    (SELECT b.first_tally + unicode(substr(b.tallies, ((p.pos - 1) & 255) + 1, 1))
      FROM consensus_block b WHERE b.id = ${BLOCK}),
    (SELECT (
        SELECT -unicode(CASE typeof(k.bases)
          WHEN 'blob' THEN substr('ACGT', ((${BASE_PAIR} >> (2 * ((p.pos - 1) & 1))) & 3) + 1, 1)
          ELSE substr(k.bases, min(${OFFSET} + 1, length(k.bases)), 1) END)
        FROM reference_chunk k WHERE k.id = (${BLOCK} + u.shift) / ${CHUNK_BLOCKS} AND u.first_block <= ${BLOCK})
      FROM uncovered u WHERE u.last_block >= ${BLOCK} ORDER BY u.last_block LIMIT 1))
  WHERE t.base IS NOT NULL;
`;
