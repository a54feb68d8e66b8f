import type { Database } from '../database.js';
import {
  BASE,
  BLOCK_BASES,
  COUNTS,
  INSERTION,
  type PaletteBlocks,
  REF,
  TALLY_FIELDS,
  tallyCode,
  VOTES,
} from './palette.js';

function letter(code: number): string | null {
  return code === 0 ? null : String.fromCharCode(code);
}

/** Stores a sample's consensus, with a palette for each region. */
export class ConsensusWriter {
  /** The id of the block at position 0. */
  readonly firstBlock: number;
  private nextTally: number;

  constructor(
    private readonly database: Database,
    private readonly sampleId: number,
  ) {
    const next = (sql: string): number =>
      ((database.prepare(sql).pluck().get() as number | null) ?? 0) + 1;
    // A contig owns the ids of all its blocks, even of those outside the targets, which have no row.
    this.firstBlock = next(`SELECT max(first_block + (length - 1) / ${BLOCK_BASES}) FROM contig`);
    this.nextTally = next('SELECT max(last_tally) FROM palette');
  }

  /** `from` is the region's first position, at a block's border. */
  write(from: number, blocks: PaletteBlocks): void {
    const { text, offsets } = blocks;
    if (text.length === 0) return;
    const firstTally = this.writePalette(blocks);
    const insert = this.database.prepare(
      'INSERT INTO consensus_block VALUES (?, ?, CAST(? AS TEXT))',
    );
    for (let block = 0; block + 1 < offsets.length; block++) {
      if (offsets[block] === offsets[block + 1]) continue;
      const id = this.firstBlock + from / BLOCK_BASES + block;
      insert.run(id, firstTally, text.subarray(offsets[block], offsets[block + 1]));
    }
  }

  /** Returns the id that the palette's codes count from. */
  private writePalette({ tallies, insertions }: PaletteBlocks): number {
    const { database, nextTally: first } = this;
    const count = tallies.length / TALLY_FIELDS;
    // The palette leaves room for an edited copy of each tally, and for insertions.
    this.nextTally += tallyCode(3 * count + 1024);
    database
      .prepare('INSERT INTO palette VALUES (?, ?, ?)')
      .run(first, this.nextTally - 1, this.sampleId);
    const insert = database.prepare('INSERT INTO tally VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
    for (let rank = 0, at = 0; rank < count; rank++, at += TALLY_FIELDS) {
      insert.run(
        first + tallyCode(rank),
        letter(tallies[at + REF]),
        letter(tallies[at + BASE]),
        tallies[at + VOTES],
        ...tallies.subarray(at + COUNTS, at + INSERTION),
        insertions[tallies[at + INSERTION] - 1] ?? null,
      );
    }
    return first;
  }
}
