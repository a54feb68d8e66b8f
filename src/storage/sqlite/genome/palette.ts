// Most positions of a genome have one of a few thousand tallies. A palette lists each once, and a
// position is stored as one character, whose code picks the tally. Common tallies get the codes
// that take one byte of UTF-8.

/** Positions in a block. The `consensus` view has this number built in. */
export const BLOCK_BASES = 256;
/** A palette covers at most this many positions, so that characters cannot run out. */
export const MAX_PALETTE_BASES = 1 << 19;

// A tally is TALLY_FIELDS integers. Letters are ASCII; INSERTION is 0, or 1 + an index in `insertions`.
export const REF = 0;
export const BASE = 1;
export const VOTES = 2;
/** Five counts: A, C, G, T and deletions. */
export const COUNTS = 3;
export const INSERTION = 8;
export const TALLY_FIELDS = 9;

/** Blocks of consecutive positions. Block `i` is the UTF-8 `text` [offsets[i], offsets[i + 1]). */
export interface PaletteBlocks {
  /** Commonest first; tally `rank` has the character `tallyCode(rank)`. */
  tallies: Int32Array;
  insertions: string[];
  text: Uint8Array;
  offsets: Uint32Array;
}

/** Codes skip 0, and the surrogates and non-characters that SQLite would not give back. */
export const FIRST_SURROGATE = 0xd800;
export const SKIPPED_CODES = 0x10000 - FIRST_SURROGATE;

export function tallyCode(rank: number): number {
  return rank + 1 < FIRST_SURROGATE ? rank + 1 : rank + 1 + SKIPPED_CODES;
}

export function nextTallyCode(code: number): number {
  return code + 1 === FIRST_SURROGATE ? code + 1 + SKIPPED_CODES : code + 1;
}
