import type { Database } from '../database.js';
import { BLOCK_BASES } from './palette.js';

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
function sumConsensus(database: Database, { id, whole }: GenomeSample): Sums | string {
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
  const sums = { positions: 0, called: 0, votes: 0 };
  for (const [contig, length, firstBlock] of contigs.all(id)) {
    for (let start = 0; start < length; start += BLOCK_BASES) {
      const row = block.get(firstBlock + start / BLOCK_BASES);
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
      if (pos !== Math.min(length, start + BLOCK_BASES))
        return `the consensus block at ${contig}:${start + 1} has the wrong length`;
    }
  }
  return sums;
}

function sampleProblem(database: Database, sample: GenomeSample): string | undefined {
  const sums = sumConsensus(database, sample);
  if (typeof sums === 'string') return sums;
  const agrees = (mean: number, sum: number): boolean =>
    Math.abs(mean * sums.positions - sum) < 0.5;
  return sums.positions > 0 &&
    agrees(sample.meanDepth, sums.votes) &&
    agrees(sample.covered, sums.called)
    ? undefined
    : 'the consensus does not add up to its mean depth and covered share';
}

/** The first fault in the consensus of each genome sample. */
export function consensusProblems(database: Database): string[] {
  const select = `SELECT id, name, mean_depth AS meanDepth, covered,
      json_extract(parameters, '$.targets') IS NULL
        AND coalesce(json_array_length(parameters, '$.ignoreContigs'), 0) = 0 AS whole
    FROM sample WHERE kind = 'genome' AND json_valid(parameters) ORDER BY id`;
  return database
    .prepare<[], GenomeSample>(select)
    .all()
    .flatMap((sample) => {
      const problem = sampleProblem(database, sample);
      return problem ? `sample "${sample.name}": ${problem}` : [];
    });
}
