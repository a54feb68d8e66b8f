// Tells where a sample's consensus has no single base. Few tallies are like that, and blocks are
// fetched many at once, so it is several times quicker than reading the calls themselves.
import type { Database } from '../database.js';
import { BLOCK_BASES } from './palette.js';
import type { StoredContig } from './stored-genome.js';

const BLOCKS_AT_ONCE = 64;

/** The code of character `index` of the UTF-8 text that starts at byte `at`. */
function codeAt(text: Uint8Array, at: number, index: number): number {
  for (; index > 0; index--) at += text[at] < 0x80 ? 1 : Math.clz32(~text[at] << 24);
  if (text[at] < 0x80) return text[at];
  const size = Math.clz32(~text[at] << 24);
  let code = text[at] & (0x7f >> size);
  for (let i = 1; i < size; i++) code = (code << 6) | (text[at + i] & 0x3f);
  return code;
}

export class UncalledReader {
  private readonly selectBlocks;
  private readonly selectUncalled;
  private firstBlock = -2 * BLOCKS_AT_ONCE;
  /** The loaded blocks' text; and of each block, its start there (-1 if it has none) and its palette. */
  private text: Uint8Array = new Uint8Array(0);
  private readonly starts = new Int32Array(BLOCKS_AT_ONCE);
  private readonly palettes = new Float64Array(BLOCKS_AT_ONCE);
  private firstTally = -1;
  /** The calls of the latest palette that are no single base, by code. */
  private uncalled = new Map<number, string>();

  constructor(database: Database) {
    this.selectBlocks = database
      .prepare<[number, number], [places: string, text: Buffer | null]>(
        `SELECT '[' || coalesce(group_concat(id || ',' || first_tally || ',' || length(CAST(tallies AS BLOB))), '') || ']',
          CAST(group_concat(tallies, '') AS BLOB)
        FROM consensus_block WHERE id >= ? AND id < ?`,
      )
      .raw();
    this.selectUncalled = database
      .prepare<[number], string>(
        `SELECT json_group_array(json_array(t.id - p.first_tally, coalesce(t.base, 'N')))
        FROM palette p JOIN tally t ON t.id BETWEEN p.first_tally AND p.last_tally
        WHERE p.first_tally = ? AND coalesce(t.base, 'N') NOT IN ('A', 'C', 'G', 'T')`,
      )
      .pluck();
  }

  /** N, `-` or an IUPAC code; undefined where a base is called. `pos` counts from 1. */
  at(contig: StoredContig, pos: number): string | undefined {
    const id = contig.firstBlock + Math.floor((pos - 1) / BLOCK_BASES);
    if (id < this.firstBlock || id >= this.firstBlock + BLOCKS_AT_ONCE) this.loadBlocks(id);
    const block = id - this.firstBlock;
    if (this.starts[block] < 0) return 'N';
    if (this.palettes[block] !== this.firstTally) this.loadPalette(this.palettes[block]);
    return this.uncalled.get(codeAt(this.text, this.starts[block], (pos - 1) % BLOCK_BASES));
  }

  /** Loads some blocks before `id` too, as a gene on the minus strand is read backwards. */
  private loadBlocks(id: number): void {
    const first = (this.firstBlock = id - BLOCKS_AT_ONCE / 8);
    const [places = '[]', text] = this.selectBlocks.get(first, first + BLOCKS_AT_ONCE) ?? [];
    if (text) this.text = text;
    this.starts.fill(-1);
    const triples = JSON.parse(places) as number[];
    for (let i = 0, start = 0; i < triples.length; start += triples[i + 2], i += 3) {
      this.starts[triples[i] - first] = start;
      this.palettes[triples[i] - first] = triples[i + 1];
    }
  }

  private loadPalette(firstTally: number): void {
    this.firstTally = firstTally;
    this.uncalled = new Map(
      JSON.parse(this.selectUncalled.get(firstTally) as string) as [number, string][],
    );
  }
}
