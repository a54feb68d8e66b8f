// A posting maps a 32-bit band key to a 40-bit value. The key's top byte picks one of 256 slices
// and is not stored. A plain posting is the rest as one little-endian 64-bit word, key << 40 | value.
// Postings are collected and sorted in that form, and then packed (packed-slice.ts).
export const SLICES = 256;
export const PLAIN_BYTES = 8;
/** The bits of a key that tell its place within a slice. */
export const STORED_KEY_BITS = 24;

const BLOCK_POSTINGS = 1024;
const TWO_TO_32 = 2 ** 32;

/** Gathers plain postings by slice. */
export class PostingCollector {
  private readonly blocks: Uint32Array[][] = Array.from({ length: SLICES }, () => []);
  private readonly counts = new Uint32Array(SLICES);
  /** The blocks of slices that have been taken, for the next ones to use. */
  private readonly spare: Uint32Array[] = [];

  add(key: number, value: number): void {
    const slice = key >>> 24;
    const blocks = this.blocks[slice];
    const at = 2 * (this.counts[slice]++ & (BLOCK_POSTINGS - 1));
    if (at === 0) blocks.push(this.spare.pop() ?? new Uint32Array(2 * BLOCK_POSTINGS));
    const block = blocks[blocks.length - 1];
    block[at] = value;
    block[at + 1] = (key << 8) | (value / TWO_TO_32);
  }

  /** Hands over one slice's postings, in the order in which they came. */
  take(slice: number): Uint32Array {
    const words = new Uint32Array(2 * this.counts[slice]);
    this.counts[slice] = 0;
    for (const [i, block] of this.blocks[slice].splice(0).entries()) {
      const at = 2 * BLOCK_POSTINGS * i;
      words.set(block.subarray(0, words.length - at), at);
      this.spare.push(block);
    }
    return words;
  }
}
