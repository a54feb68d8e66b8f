// Reads the calls of long stretches of consensus, without the rest of their tallies.
import type { Database } from '../database.js';
import { BLOCK_BASES } from './palette.js';
import type { StoredContig } from './stored-genome.js';

const NO_CALL = 'N'.charCodeAt(0);

/** Returns a function that gives a palette's calls by code. It keeps only the latest palette. */
function paletteCallReader(database: Database): (firstTally: number) => Uint8Array {
  const select = database
    .prepare<[number], [code: number, call: number]>(
      `SELECT t.id - p.first_tally, unicode(coalesce(t.base, 'N'))
      FROM palette p JOIN tally t ON t.id BETWEEN p.first_tally AND p.last_tally
      WHERE p.first_tally = ? ORDER BY t.id`,
    )
    .raw();
  let latest: { firstTally: number; calls: Uint8Array } | undefined;
  return (firstTally) => {
    if (latest?.firstTally !== firstTally) {
      const rows = select.all(firstTally);
      latest = { firstTally, calls: new Uint8Array((rows.at(-1)?.[0] ?? 0) + 1) };
      for (const [code, call] of rows) latest.calls[code] = call;
    }
    return latest.calls;
  };
}

/**
 * Returns a function that gives the `base` of positions `first` to `last`, counted from 1, as ASCII.
 * A position outside the targets is N.
 */
export function callReader(
  database: Database,
): (contig: StoredContig, first: number, last: number) => Buffer {
  const selectBlocks = database
    .prepare<[number, number], [id: number, firstTally: number, tallies: string]>(
      'SELECT id, first_tally, tallies FROM consensus_block WHERE id BETWEEN ? AND ?',
    )
    .raw();
  const paletteCalls = paletteCallReader(database);
  return ({ firstBlock }, first, last) => {
    const [from, to] = [first, last].map((pos) => firstBlock + Math.floor((pos - 1) / BLOCK_BASES));
    const calls = Buffer.alloc((to - from + 1) * BLOCK_BASES, NO_CALL);
    for (const [id, firstTally, tallies] of selectBlocks.all(from, to)) {
      const palette = paletteCalls(firstTally);
      for (let i = 0, at = (id - from) * BLOCK_BASES; i < tallies.length; i++, at++) {
        const code = tallies.codePointAt(i) as number;
        // Such a character takes two places in a JavaScript string.
        if (code > 0xffff) i++;
        calls[at] = palette[code];
      }
    }
    const offset = (first - 1) % BLOCK_BASES;
    return calls.subarray(offset, offset + last - first + 1);
  };
}
