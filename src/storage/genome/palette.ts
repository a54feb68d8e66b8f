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

/** Skips 0, and the surrogates and non-characters that SQLite would not give back. */
export function tallyCode(rank: number): number {
  return rank + 1 < 0xd800 ? rank + 1 : rank + 1 + 0x2800;
}

export function nextTallyCode(code: number): number {
  return code + 1 === 0xd800 ? 0x10000 : code + 1;
}

export class Palette {
  readonly insertions: string[] = [];
  private tallies = new Int32Array(1024 * TALLY_FIELDS);
  private count = 0;
  /** An open-addressed table of tally number + 1. */
  private slots = new Int32Array(4096);

  /** The number of a tally, which is added if new. */
  number(tally: Int32Array): number {
    const slot = this.slotOf(tally, 0);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.tallies.set(tally, this.count * TALLY_FIELDS);
    this.slots[slot] = ++this.count;
    if (this.count * TALLY_FIELDS === this.tallies.length) this.grow();
    return this.count - 1;
  }

  /** Encodes each position's tally number. A negative one, past a contig's end, is left out. */
  encode(numbers: Int32Array): PaletteBlocks {
    const uses = countUses(numbers, this.count);
    // Each is how rare the tally is, and then its number.
    const ranked = Float64Array.from(
      uses,
      (count, number) => (MAX_PALETTE_BASES - count) * this.count + number,
    ).sort();
    const codes = new Int32Array(this.count);
    const tallies = new Int32Array(this.count * TALLY_FIELDS);
    let bytes = 0;
    for (let rank = 0; rank < ranked.length; rank++) {
      const number = (ranked[rank] % this.count) | 0;
      const code = (codes[number] = tallyCode(rank));
      bytes += uses[number] * (code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4);
      for (let field = 0; field < TALLY_FIELDS; field++)
        tallies[rank * TALLY_FIELDS + field] = this.tallies[number * TALLY_FIELDS + field];
    }
    const text = new Uint8Array(bytes);
    const offsets = new Uint32Array(numbers.length / BLOCK_BASES + 1);
    for (let block = 0; block + 1 < offsets.length; block++) {
      offsets[block + 1] = encodeBlock(numbers, block * BLOCK_BASES, codes, text, offsets[block]);
    }
    return { tallies, insertions: this.insertions, text, offsets };
  }

  private slotOf(tally: Int32Array, from: number): number {
    const { slots, tallies } = this;
    let hash = 0;
    for (let field = 0; field < TALLY_FIELDS; field++)
      hash = Math.imul(hash + tally[from + field], 0x9e3779b1);
    for (
      let slot = hash >>> (Math.clz32(slots.length) + 1);
      ;
      slot = (slot + 1) & (slots.length - 1)
    ) {
      if (slots[slot] === 0) return slot;
      const at = (slots[slot] - 1) * TALLY_FIELDS;
      let field = 0;
      while (field < TALLY_FIELDS && tallies[at + field] === tally[from + field]) field++;
      if (field === TALLY_FIELDS) return slot;
    }
  }

  private grow(): void {
    const tallies = new Int32Array(2 * this.tallies.length);
    tallies.set(this.tallies);
    this.tallies = tallies;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let number = 0; number < this.count; number++)
      this.slots[this.slotOf(tallies, number * TALLY_FIELDS)] = number + 1;
  }
}

function countUses(numbers: Int32Array, tallies: number): Int32Array {
  const uses = new Int32Array(tallies);
  for (let i = 0; i < numbers.length; i++) if (numbers[i] >= 0) uses[numbers[i]]++;
  return uses;
}

function encodeBlock(
  numbers: Int32Array,
  from: number,
  codes: Int32Array,
  text: Uint8Array,
  at: number,
): number {
  for (let i = from; i < from + BLOCK_BASES && numbers[i] >= 0; i++) {
    const code = codes[numbers[i]];
    if (code < 0x80) {
      text[at++] = code;
      continue;
    }
    const more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text[at++] = (0xff80 >> more) | (code >> (6 * more));
    for (let shift = 6 * more - 6; shift >= 0; shift -= 6)
      text[at++] = 0x80 | ((code >> shift) & 0x3f);
  }
  return at;
}
