// Huffman codes as deflate (RFC 1951) has them.

/** Four codes and the bits left over from before fit in 64. */
const MAX_BITS = 14;
const MAX_SYMBOLS = 286;

/** By node, with the leaves first, in rising order of weight. */
const weights = new StaticArray<i32>(2 * MAX_SYMBOLS);
const parents = new StaticArray<i32>(2 * MAX_SYMBOLS);
const depths = new StaticArray<i32>(2 * MAX_SYMBOLS);
/** By length: how many codes have it, and then the next of them. */
const nextCodes = new StaticArray<i32>(MAX_BITS + 1);

/** The lowest `bits` bits in reverse order, since deflate sends a code's top bit first. */
export function reversed(code: i32, bits: i32): i32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 255) << 8) | (code >> 8)) >> (16 - bits);
}

/** A code for every symbol of an alphabet, even for one that was not counted. */
export class HuffmanCode {
  readonly counts: StaticArray<i32>;
  /** By symbol: its code, ready to send, << 8 | its length. */
  readonly codes: StaticArray<u32>;
  /** Each symbol's count << 9 | the symbol, rising. The last block's order is nearly right for the next. */
  private readonly order: StaticArray<i32>;

  constructor(readonly symbols: i32) {
    this.counts = new StaticArray<i32>(symbols);
    this.codes = new StaticArray<u32>(symbols);
    this.order = new StaticArray<i32>(symbols);
    for (let symbol = 0; symbol < symbols; symbol++) this.order[symbol] = symbol;
  }

  /** Makes the codes from the counts, and clears those. */
  build(): void {
    const total = this.sortByCount();
    // Rare symbols count for more, until no code is too long.
    let least = 1 + (total >> (MAX_BITS - 1));
    while (this.buildTree(least) > MAX_BITS) least *= 2;
    this.assignCodes();
    this.counts.fill(0);
  }

  private sortByCount(): i32 {
    const order = this.order;
    let total = 0;
    for (let rank = 0; rank < this.symbols; rank++) {
      const symbol = order[rank] & 511;
      const key = (this.counts[symbol] << 9) | symbol;
      total += this.counts[symbol];
      let place = rank;
      for (; place > 0 && order[place - 1] > key; place--) order[place] = order[place - 1];
      order[place] = key;
    }
    return total;
  }

  /** Returns the longest code's length. */
  private buildTree(leastWeight: i32): i32 {
    const leaves = this.symbols;
    const root = 2 * leaves - 2;
    for (let leaf = 0; leaf < leaves; leaf++)
      weights[leaf] = max(leastWeight, this.order[leaf] >> 9);
    for (let node = leaves, leaf = 0, inner = leaves; node <= root; node++) {
      weights[node] = 0;
      for (let side = 0; side < 2; side++) {
        const takesLeaf = leaf < leaves && (inner == node || weights[leaf] <= weights[inner]);
        const child = takesLeaf ? leaf++ : inner++;
        weights[node] += weights[child];
        parents[child] = node;
      }
    }
    depths[root] = 0;
    for (let node = root - 1; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
    return depths[0];
  }

  /** Codes of one length count up in the order of their symbols, and shorter ones come first. */
  private assignCodes(): void {
    const codes = this.codes;
    nextCodes.fill(0);
    for (let leaf = 0; leaf < this.symbols; leaf++) {
      codes[this.order[leaf] & 511] = depths[leaf];
      nextCodes[depths[leaf]]++;
    }
    for (let bits = 1, code = 0; bits <= MAX_BITS; bits++) {
      const count = nextCodes[bits];
      nextCodes[bits] = code;
      code = (code + count) << 1;
    }
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const bits = <i32>codes[symbol];
      const code = nextCodes[bits];
      nextCodes[bits] = code + 1;
      codes[symbol] = (reversed(code, bits) << 8) | bits;
    }
  }
}
