// The reference's letters where some sample has no reads, stored once for all samples of an index.
// A chunk is a blob of four bases a byte, lowest bits first. One with other letters than A, C, G and
// T is text, whose last letter repeats to the chunk's end.
import { LETTERS } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import type { Database } from '../database.js';
import { CHUNK_BLOCKS } from './consensus-schema.js';
import { BLOCK_BASES } from './palette.js';

const CHUNK_BASES = CHUNK_BLOCKS * BLOCK_BASES;

type Chunk = Uint8Array | string;

function unpack(packed: Uint8Array, from: number, length: number): Buffer {
  const letters = Buffer.allocUnsafe(length);
  for (let i = 0, at = from; i < length; i++, at++)
    letters[i] = LETTERS.charCodeAt((packed[at >> 2] >> (2 * (at & 3))) & 3);
  return letters;
}

export class ReferenceWriter {
  /** The id of the chunk at position 0. */
  readonly firstChunk: number;
  /** The letters that have their tally of no votes. */
  private readonly tallied = new Set<string>();
  private readonly selectStored;
  private readonly insert;

  constructor(
    private readonly database: Database,
    sampleId: number,
    private readonly genome: Genome,
  ) {
    const indexId = database
      .prepare('SELECT index_id FROM sample WHERE id = ?')
      .pluck()
      .get(sampleId);
    const find = database.prepare('SELECT first_chunk FROM reference WHERE index_id = ?').pluck();
    const add = database
      .prepare(
        `INSERT INTO reference SELECT coalesce(max(last_chunk), 0) + 1, coalesce(max(last_chunk), 0) + ?, ?
        FROM reference RETURNING first_chunk`,
      )
      .pluck();
    this.firstChunk = (find.get(indexId) ??
      add.get(Math.ceil(genome.end / CHUNK_BASES), indexId)) as number;
    this.selectStored = database
      .prepare<[number, number], number>('SELECT id FROM reference_chunk WHERE id BETWEEN ? AND ?')
      .pluck();
    this.insert = database.prepare('INSERT INTO reference_chunk VALUES (?, ?)');
    for (const letter of LETTERS) this.addTally(letter);
  }

  /** Stores what is missing of positions [from, to). */
  write(from: number, to: number): void {
    const { firstChunk } = this;
    const [first, last] = [from, to - 1].map((position) => Math.floor(position / CHUNK_BASES));
    const stored = new Set(this.selectStored.all(firstChunk + first, firstChunk + last));
    for (let chunk = first; chunk <= last; chunk++)
      if (!stored.has(firstChunk + chunk))
        this.insert.run(firstChunk + chunk, this.chunkAt(chunk * CHUNK_BASES));
  }

  private chunkAt(start: number): Chunk {
    const { packed, runStarts, runEnds, runLetters } = this.genome.data;
    const end = start + CHUNK_BASES;
    const words = packed.subarray(start / 16, end / 16);
    const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
    let letters: Buffer | undefined;
    for (let run = lowerBound(runEnds, start + 1); runStarts[run] < end; run++) {
      letters ??= unpack(bytes, 0, CHUNK_BASES);
      const [from, to] = [Math.max(start, runStarts[run]), Math.min(end, runEnds[run])];
      letters.fill(runLetters[run], from - start, to - start);
      this.addTally(String.fromCharCode(runLetters[run]));
    }
    if (!letters) return bytes;
    let length = CHUNK_BASES;
    while (length > 1 && letters[length - 1] === letters[length - 2]) length--;
    return letters.toString('latin1', 0, length);
  }

  private addTally(letter: string): void {
    if (this.tallied.has(letter)) return;
    this.tallied.add(letter);
    this.database
      .prepare("INSERT OR IGNORE INTO tally VALUES (?, ?, 'N', 0, 0, 0, 0, 0, 0, NULL)")
      .run(-letter.charCodeAt(0), letter);
  }
}

/** Returns a function that gives a block's reference letters, if it lies in an uncovered run. */
export function uncoveredReader(database: Database): (block: number) => string | undefined {
  const select = database
    .prepare<{ block: number }, [shift: number, chunk: Chunk]>(
      `SELECT shift, bases
      FROM (SELECT * FROM uncovered WHERE last_block >= :block ORDER BY last_block LIMIT 1)
      JOIN reference_chunk ON id = CAST(:block + shift AS INTEGER) / ${CHUNK_BLOCKS} WHERE first_block <= :block`,
    )
    .raw();
  return (block) => {
    const row = select.get({ block });
    if (!row) return undefined;
    const [shift, chunk] = row;
    const from = ((block + shift) % CHUNK_BLOCKS) * BLOCK_BASES;
    return typeof chunk === 'string'
      ? chunk.slice(from, from + BLOCK_BASES).padEnd(BLOCK_BASES, chunk.at(-1))
      : unpack(chunk, from, BLOCK_BASES).toString('latin1');
  };
}
