import type { Genome } from '../seq/genome.js';
import type { Database } from './database.js';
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
import { extendPositions } from './positions.js';

/** One alternative allele. Positions here are 0-based, on the genome's one axis. */
export interface Variant {
  position: number;
  ref: string;
  alt: string;
  depth: number;
  refReads: number;
  altReads: number;
  quality: number;
  genotype: string;
  filter: string;
}

/** Rows of the `matches` view, a column at a time. */
export interface Matches {
  positions: Float64Array;
  readIndexes: Float64Array;
  /** For each match: lane, mate, reverse, distance, mapping quality, chosen. */
  fields: Uint16Array;
  /** One a line. */
  cigars: string;
}
export const MATCH_FIELDS = 6;

/** Everything found in one region, which starts at a block's border. */
export interface RegionResults {
  from: number;
  consensus: PaletteBlocks;
  variants: Variant[];
  matches?: Matches;
}

/** Stores a genome sample's results region by region, inside the sample's transaction. */
export class GenomeWriter {
  private readonly contigIds: number[];
  /** The id of the block at position 0. */
  private readonly firstBlock: number;
  private nextTally: number;

  constructor(
    private readonly database: Database,
    private readonly sampleId: number,
    private readonly genome: Genome,
  ) {
    const next = (sql: string): number =>
      ((database.prepare(sql).pluck().get() as number | null) ?? 0) + 1;
    this.firstBlock = next('SELECT max(id) FROM consensus_block');
    this.nextTally = next('SELECT max(last_tally) FROM palette');
    const insert = database.prepare(
      'INSERT INTO contig (sample_id, name, length, first_block) VALUES (?, ?, ?, ?)',
    );
    this.contigIds = genome.contigs.map(({ name, length }, contig) =>
      Number(
        insert.run(sampleId, name, length, this.firstBlock + genome.starts[contig] / BLOCK_BASES)
          .lastInsertRowid,
      ),
    );
    extendPositions(
      database,
      genome.contigs.reduce((longest, { length }) => Math.max(longest, length), 0),
    );
  }

  write({ from, consensus, variants, matches }: RegionResults): void {
    this.writeConsensus(from, consensus);
    const insert = this.database.prepare(
      'INSERT INTO variant VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    );
    for (const {
      position,
      ref,
      alt,
      depth,
      refReads,
      altReads,
      quality,
      genotype,
      filter,
    } of variants) {
      insert.run(
        ...this.locate(position),
        ref,
        alt,
        depth,
        refReads,
        altReads,
        quality,
        genotype,
        filter,
      );
    }
    if (matches) this.writeMatches(matches);
  }

  /** A position as the contig's id and the 1-based place in it. */
  private locate(position: number): [number, number] {
    const contig = this.genome.contigAt(position);
    return [this.contigIds[contig], position - this.genome.starts[contig] + 1];
  }

  private writeConsensus(
    from: number,
    { tallies, insertions, text, offsets }: PaletteBlocks,
  ): void {
    const { database } = this;
    const first = this.nextTally;
    const count = tallies.length / TALLY_FIELDS;
    this.nextTally += tallyCode(count);
    database
      .prepare('INSERT INTO palette VALUES (?, ?, ?)')
      .run(first, this.nextTally - 1, this.sampleId);
    const insertTally = database.prepare(
      'INSERT INTO tally VALUES (?, char(?), char(?), ?, ?, ?, ?, ?, ?, ?)',
    );
    for (let rank = 0, at = 0; rank < count; rank++, at += TALLY_FIELDS) {
      const counts = tallies.subarray(at + COUNTS, at + INSERTION);
      const insertion = insertions[tallies[at + INSERTION] - 1] ?? null;
      insertTally.run(
        first + tallyCode(rank),
        tallies[at + REF],
        tallies[at + BASE],
        tallies[at + VOTES],
        ...counts,
        insertion,
      );
    }
    const insertBlock = database.prepare(
      'INSERT INTO consensus_block VALUES (?, ?, CAST(? AS TEXT))',
    );
    for (let block = 0; block + 1 < offsets.length; block++) {
      if (offsets[block] === offsets[block + 1]) continue;
      insertBlock.run(
        this.firstBlock + from / BLOCK_BASES + block,
        first,
        text.subarray(offsets[block], offsets[block + 1]),
      );
    }
  }

  private writeMatches({ positions, readIndexes, fields, cigars }: Matches): void {
    const insert = this.database.prepare(
      'INSERT INTO read_match VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    );
    const cigarList = cigars.split('\n');
    for (let i = 0; i < positions.length; i++) {
      const [lane, mate, reverse, distance, quality, chosen] = fields.subarray(i * MATCH_FIELDS);
      insert.run(
        ...this.locate(positions[i]),
        readIndexes[i],
        lane,
        mate,
        reverse ? '-' : '+',
        distance,
        cigarList[i],
        quality,
        chosen,
      );
    }
  }
}
