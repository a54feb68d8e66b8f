import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { Database } from '../database.js';
import { BLOCK_BASES } from './palette.js';
import { heldPositions } from './positions.js';
import { CHUNK_BLOCKS } from './consensus-schema.js';

interface GenomeSample {
  id: number;
  name: string;
  meanDepth: number;
  covered: number;
  /** 1 if every position of every contig was to be called. */
  whole: number;
}

/** A tally's base, which is null outside the targets, and its depth. */
type Tally = [base: string | null, depth: number];

interface Sums {
  positions: number;
  called: number;
  votes: number;
}

/** Returns a function that gives a palette's tallies by code. It keeps only the latest palette. */
function paletteReader(database: Database, sampleId: number): (first: number) => Tally[] {
  const select = database
    .prepare<[number, number], [number, ...Tally]>(
      `SELECT t.id - p.first_tally, t.base, t.a + t.c + t.g + t.t + t.del
      FROM palette p JOIN tally t ON t.id BETWEEN p.first_tally AND p.last_tally
      WHERE p.first_tally = ? AND p.sample_id = ?`,
    )
    .raw();
  let latest: { first: number; tallies: Tally[] } | undefined;
  return (first) => {
    if (latest?.first !== first) {
      latest = { first, tallies: [] };
      for (const [code, ...tally] of select.iterate(first, sampleId)) latest.tallies[code] = tally;
    }
    return latest.tallies;
  };
}

/** Decodes every block of a sample. Returns their sums, or the first fault. */
function sumConsensus(
  database: Database,
  { id, whole }: GenomeSample,
  held: Stretches,
): Sums | string {
  const contigs = database
    .prepare<[number], [string, number, number]>(
      'SELECT name, length, first_block FROM contig WHERE sample_id = ? ORDER BY id',
    )
    .raw();
  const block = database
    .prepare<[number], [number, string]>(
      'SELECT first_tally, tallies FROM consensus_block WHERE id = ?',
    )
    .raw();
  const palette = paletteReader(database, id);
  const runs = 'SELECT first_block, last_block + 1 FROM uncovered WHERE sample_id = ?';
  const uncovered = Stretches.of(database.prepare<[number], Stretch>(runs).raw().all(id));
  const sums = { positions: 0, called: 0, votes: 0 };
  for (const [contig, length, firstBlock] of contigs.all(id)) {
    for (let start = 0; start < length; start += BLOCK_BASES) {
      const blockId = firstBlock + start / BLOCK_BASES;
      const row = block.get(blockId);
      const end = Math.min(length, start + BLOCK_BASES);
      if (!row && uncovered.basesWithin(blockId, blockId + 1) > 0) {
        sums.positions += held.basesWithin(start + 1, end + 1);
        continue;
      }
      if (row && held.basesWithin(start + 1, end + 1) < (whole ? end - start : 1))
        return `table position lacks the block at ${contig}:${start + 1}`;
      if (!row && whole) return `the consensus block at ${contig}:${start + 1} is missing`;
      if (!row) continue;
      const tallies = palette(row[0]);
      let pos = start;
      for (const character of String(row[1])) {
        const tally = tallies[character.codePointAt(0) as number] as Tally | undefined;
        pos++;
        if (!tally) return `the tally of ${contig}:${pos} is missing`;
        if (tally[0] === null) continue;
        sums.positions++;
        sums.votes += tally[1];
        if (tally[0] !== 'N') sums.called++;
      }
      if (pos !== end) return `the consensus block at ${contig}:${start + 1} has the wrong length`;
    }
  }
  return sums;
}

function sampleProblem(database: Database, sample: GenomeSample): string | undefined {
  const sums = sumConsensus(database, sample, heldPositions(database));
  if (typeof sums === 'string') return sums;
  const agrees = (mean: number, sum: number): boolean =>
    Math.abs(mean * sums.positions - sum) < 0.5;
  return sums.positions > 0 &&
    agrees(sample.meanDepth, sums.votes) &&
    agrees(sample.covered, sums.called)
    ? undefined
    : 'the consensus does not add up to its mean depth and covered share';
}

/** Faults in the tables that all samples share. */
function sharedProblems(database: Database): string[] {
  const count = database
    .prepare('SELECT count(*) FROM position WHERE pos >= ? AND pos < ?')
    .pluck();
  const hasGaps = heldPositions(database)
    .within(1, Infinity)
    .some(([from, to]) => count.get(from, to) !== to - from);
  const [first, last] = ['first', 'last'].map((end) => `(${end}_block + shift) / ${CHUNK_BLOCKS}`);
  const lacksLetters = database
    .prepare(
      `SELECT 1 FROM uncovered
      WHERE ${last} - ${first} + 1 != (SELECT count(*) FROM reference_chunk WHERE id BETWEEN ${first} AND ${last})
        OR 4 != (SELECT count(*) FROM tally WHERE id < 0 AND ref IN ('A', 'C', 'G', 'T'))`,
    )
    .get();
  return [
    ...(hasGaps ? ['table position has gaps'] : []),
    ...(lacksLetters ? ['the reference letters of uncovered positions are missing'] : []),
  ];
}

/** The first fault in the consensus of each genome sample. */
export function consensusProblems(database: Database): string[] {
  const select = `SELECT id, name, mean_depth AS meanDepth, covered,
      json_extract(parameters, '$.targets') IS NULL
        AND coalesce(json_array_length(parameters, '$.ignoreContigs'), 0) = 0 AS whole
    FROM sample WHERE kind = 'genome' AND json_valid(parameters) ORDER BY id`;
  const shared = sharedProblems(database);
  if (shared.length > 0) return shared;
  return database
    .prepare<[], GenomeSample>(select)
    .all()
    .flatMap((sample) => {
      const problem = sampleProblem(database, sample);
      return problem ? `sample "${sample.name}": ${problem}` : [];
    });
}
