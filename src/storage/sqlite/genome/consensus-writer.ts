import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { Database } from '../database.js';
import { RowInserter } from '../row-inserter.js';
import { CHUNK_BLOCKS } from './consensus-schema.js';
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
import { ReferenceWriter, uncoveredReader } from './reference-store.js';

const NO_CALL = 'N'.charCodeAt(0);

function letter(code: number): string | null {
  return code === 0 ? null : String.fromCharCode(code);
}

/** Blocks with these reference letters, and no reads. */
function withoutVotes(texts: string[]): PaletteBlocks {
  const letters = Buffer.from(texts.join(''), 'latin1');
  const distinct = [...new Set(letters)];
  const tallies = new Int32Array(distinct.length * TALLY_FIELDS);
  for (const [rank, ref] of distinct.entries()) {
    tallies[rank * TALLY_FIELDS + REF] = ref;
    tallies[rank * TALLY_FIELDS + BASE] = NO_CALL;
  }
  const offsets = new Uint32Array(texts.length + 1);
  for (const [block, { length }] of texts.entries()) offsets[block + 1] = offsets[block] + length;
  const text = letters.map((ref) => tallyCode(distinct.indexOf(ref)));
  return { tallies, insertions: [], text, offsets };
}

/** Stores a sample's consensus, with a palette for each region. */
export class ConsensusWriter {
  /** The id of the block at position 0. */
  readonly firstBlock: number;
  /** The id of the sample's first tally. */
  readonly firstTally: number;
  /** The reference letters of a block, by its id, if it is stored as uncovered. */
  readonly uncoveredLetters: (block: number) => string | undefined;
  private nextTally: number;
  private readonly tallyRows: RowInserter;
  private readonly blockRows: RowInserter;
  private reference?: ReferenceWriter;
  private readonly insertUncovered;
  private readonly hasRow;

  constructor(
    private readonly database: Database,
    private readonly sampleId: number,
    private readonly genome: Genome,
  ) {
    const next = (sql: string): number =>
      ((database.prepare(sql).pluck().get() as number | null) ?? 0) + 1;
    // A contig owns the ids of all its blocks, even of those outside the targets, which have no row.
    this.firstBlock = next(`SELECT max(first_block + (length - 1) / ${BLOCK_BASES}) FROM contig`);
    this.firstTally = this.nextTally = next('SELECT max(last_tally) FROM palette');
    this.tallyRows = new RowInserter(database, 'tally', 10);
    this.blockRows = new RowInserter(database, 'consensus_block', '(?, ?, CAST(? AS TEXT))');
    this.uncoveredLetters = uncoveredReader(database);
    this.hasRow = database.prepare('SELECT 1 FROM consensus_block WHERE id = ?');
    this.insertUncovered = {
      join: database.prepare(
        'UPDATE uncovered SET last_block = :last WHERE last_block = :first - 1 AND sample_id = :sampleId',
      ),
      add: database.prepare('INSERT INTO uncovered VALUES (:last, :first, :shift, :sampleId)'),
    };
  }

  /** `from` is the region's first position, at a block's border. */
  write(from: number, blocks: PaletteBlocks): void {
    const { text, offsets } = blocks;
    if (text.length === 0) return;
    const firstTally = this.writePalette(blocks);
    for (let block = 0; block + 1 < offsets.length; block++) {
      if (offsets[block] === offsets[block + 1]) continue;
      const id = this.firstBlock + from / BLOCK_BASES + block;
      this.blockRows.add(id, firstTally, text.subarray(offsets[block], offsets[block + 1]));
    }
    this.blockRows.flush();
  }

  /** Stores blocks that have no reads. It must get them in order. */
  writeUncovered([from, to]: Stretch): void {
    const { database, sampleId, firstBlock, insertUncovered } = this;
    const reference = (this.reference ??= new ReferenceWriter(database, sampleId, this.genome));
    reference.write(from, to);
    const run = {
      first: firstBlock + from / BLOCK_BASES,
      last: firstBlock + Math.ceil(to / BLOCK_BASES) - 1,
      shift: reference.firstChunk * CHUNK_BLOCKS - firstBlock,
      sampleId,
    };
    if (insertUncovered.join.run(run).changes === 0) insertUncovered.add.run(run);
  }

  /** Gives the uncovered blocks in positions [from, to) rows of their own, so that they can be edited. */
  spellOut(from: number, to: number): void {
    if (!this.reference) return;
    const { genome, firstBlock, hasRow, uncoveredLetters } = this;
    const first = from - (from % BLOCK_BASES);
    const texts: string[] = [];
    for (let start = first; start < to; start += BLOCK_BASES) {
      const id = firstBlock + start / BLOCK_BASES;
      const letters = hasRow.get(id) ? undefined : uncoveredLetters(id);
      texts.push(letters?.slice(0, genome.ends[genome.contigAt(start)] - start) ?? '');
    }
    if (texts.some((text) => text !== '')) this.write(first, withoutVotes(texts));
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
    for (let rank = 0, at = 0; rank < count; rank++, at += TALLY_FIELDS) {
      this.tallyRows.add(
        first + tallyCode(rank),
        letter(tallies[at + REF]),
        letter(tallies[at + BASE]),
        tallies[at + VOTES],
        // A, C, G, T and deletions.
        tallies[at + COUNTS],
        tallies[at + COUNTS + 1],
        tallies[at + COUNTS + 2],
        tallies[at + COUNTS + 3],
        tallies[at + COUNTS + 4],
        insertions[tallies[at + INSERTION] - 1] ?? null,
      );
    }
    this.tallyRows.flush();
    return first;
  }
}
