// Reads a genome sample back.
import type { Contig } from '../../../seq/genome.js';
import type { Database } from '../database.js';
import { BLOCK_BASES } from './palette.js';
import { uncoveredReader } from './reference-store.js';

export { type StoredVariant, variantReader } from './variant-table.js';

export interface StoredContig extends Contig {
  id: number;
  firstBlock: number;
}

export interface Tally {
  /** Null outside the targets. */
  ref: string | null;
  /** N where there is no call, and outside the targets. */
  base: string;
  insertion: string | null;
  depth: number | null;
}

const UNTARGETED: Tally = { ref: null, base: 'N', insertion: null, depth: null };

export function storedContigs(database: Database, sampleId: number): StoredContig[] {
  return database
    .prepare(
      'SELECT id, name, length, first_block AS firstBlock FROM contig WHERE sample_id = ? ORDER BY id',
    )
    .all(sampleId) as StoredContig[];
}

interface StoredSettings {
  indexId: string;
  ploidy: number;
  readType: string;
}

export function storedSettings(database: Database, sampleId: number): StoredSettings {
  const select = `SELECT index_id AS indexId, coalesce(json_extract(parameters, '$.ploidy'), 1) AS ploidy,
      coalesce(read_type, 'short') AS readType
    FROM sample WHERE id = ?`;
  return database.prepare(select).get(sampleId) as StoredSettings;
}

/** Reads what lies at positions `first` to `last`. */
type RangeReader<Row> = (contig: StoredContig, first: number, last: number) => Row[];

/** The positions of passing substitutions. */
export function substitutionReader(database: Database): RangeReader<number> {
  const select = database
    .prepare<[number, number, number], number>(
      `SELECT pos FROM variant WHERE contig_id = ? AND pos BETWEEN ? AND ?
      AND filter = 'PASS' AND length(ref) = length(alt)`,
    )
    .pluck();
  return (contig, first, last) => select.all(contig.id, first, last);
}

/** Reads stored consensus, far quicker than the view if positions are asked for in order. */
export class ConsensusReader {
  private readonly selectBlock;
  private readonly selectTally;
  private readonly uncoveredLetters;
  private blockId = -1;
  /** The block's characters, one for each position; none for a block without a target. */
  private characters?: string | string[];
  /** The characters are reference letters, since no read covers the block. */
  private isUncovered = false;
  private paletteStart = -1;
  private palette = new Map<number, Tally>();

  constructor(database: Database) {
    this.uncoveredLetters = uncoveredReader(database);
    this.selectBlock = database
      .prepare<[number], [number, string]>(
        'SELECT first_tally, tallies FROM consensus_block WHERE id = ?',
      )
      .raw();
    this.selectTally = database
      .prepare<[number], [string, string | null, string | null, number]>(
        'SELECT ref, base, insertion, a + c + g + t + del FROM tally WHERE id = ?',
      )
      .raw();
  }

  /** `pos` counts from 1. */
  at(contig: StoredContig, pos: number): Tally {
    const blockId = contig.firstBlock + Math.floor((pos - 1) / BLOCK_BASES);
    if (blockId !== this.blockId) this.loadBlock(blockId);
    const code = this.characters?.[(pos - 1) % BLOCK_BASES].codePointAt(0);
    if (code === undefined) return UNTARGETED;
    if (this.isUncovered) return { ...UNTARGETED, ref: String.fromCharCode(code), depth: 0 };
    return this.palette.get(code) ?? this.loadTally(code);
  }

  private loadBlock(id: number): void {
    const [first = this.paletteStart, text] = this.selectBlock.get(id) ?? [];
    if (first !== this.paletteStart) this.palette = new Map();
    this.blockId = id;
    this.paletteStart = first;
    this.isUncovered = text === undefined;
    if (text === undefined) this.characters = this.uncoveredLetters(id);
    else this.characters = /[\ud800-\udbff]/.test(text) ? Array.from(text) : text;
  }

  private loadTally(code: number): Tally {
    const [ref = null, base, insertion = null, depth = null] =
      this.selectTally.get(this.paletteStart + code) ?? [];
    const tally = base ? { ref, base, insertion, depth } : UNTARGETED;
    this.palette.set(code, tally);
    return tally;
  }
}
