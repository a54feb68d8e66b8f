import { MAX_READ_LENGTH } from './bases.js';

const WORDS = Math.ceil(MAX_READ_LENGTH / 16) + 1;
/** Multiplying by this gathers the low two bits of four bytes in the top byte. */
const GATHER = 0x01041040;
/** Mismatches in 16 bases that suggest a gap nearby. Unrelated sequence has 12. */
const OUT_OF_STEP = 6;
const LOW_BITS = 0x55555555;

function reversePairs(word: number): number {
  let bits = ((word >>> 2) & 0x33333333) | ((word & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> 16) | (bits << 16);
}

function countPairs(lowBits: number): number {
  const nibbles = (lowBits & 0x33333333) + ((lowBits >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * A read on both strands at two bits a base, to be compared with a packed genome 16 bases at a
 * time. Strand 0 starts at word 0 and strand 1 at word WORDS.
 */
export class PackedRead {
  length = 0;
  /** After `compare`: bit 2 * (i % 16) of word i / 16 is set where base i differs. */
  readonly differences = new Int32Array(WORDS);
  private readonly codes = new Int32Array(2 * WORDS);
  /** Laid out like `differences`: the unknown bases. */
  private readonly unknown = new Int32Array(2 * WORDS);
  private hasUnknown = false;

  /** Reads up to 15 bytes past the read's end, which `bases` must allow. */
  load(bases: DataView, from: number, length: number): void {
    const words = (length + 15) >> 4;
    let zeroQuality = 0;
    for (let word = 0; word < words; word++) {
      let bits = 0;
      for (let part = 0; part < 4; part++) {
        const four = bases.getInt32(from + 16 * word + 4 * part, true);
        bits |= (Math.imul(four & 0x03030303, GATHER) >>> 24) << (8 * part);
        zeroQuality |= (four - 0x04040404) & ~four;
      }
      this.codes[word] = bits;
    }
    this.length = length;
    this.mirror(this.codes, -1);
    if (this.hasUnknown) this.unknown.fill(0);
    this.hasUnknown = (zeroQuality & 0x80808080) !== 0;
    if (this.hasUnknown) this.markUnknown(bases, from);
  }

  /** Counts the bases of one strand that differ from `genome` at `position`, without gaps. */
  compare(strand: number, genome: Int32Array, position: number): number {
    const { codes, unknown, differences, length } = this;
    const last = (length - 1) >> 4;
    const first = Math.floor(position / 16);
    const shift = 2 * (position & 15);
    let low = genome[first];
    let count = 0;
    for (let word = 0, at = strand * WORDS; word <= last; word++, at++) {
      const high = genome[first + word + 1];
      const xor = codes[at] ^ ((low >>> shift) | ((high << 1) << (31 - shift)));
      let differing = ((xor | (xor >>> 1)) & LOW_BITS) | unknown[at];
      if (word === last) differing &= -1 >>> (-2 * length);
      differences[word] = differing;
      count += countPairs(differing);
      low = high;
    }
    return count;
  }

  /**
   * After `compare`: about how many edits would remain if gaps were allowed. A word that is mostly
   * wrong may be out of step, as may its neighbours and the read's ends; in the other words, the
   * mismatches are real.
   */
  lastingEdits(): number {
    const { differences } = this;
    const last = (this.length - 1) >> 4;
    let edits = 0;
    let before = countPairs(differences[0]);
    let own = countPairs(differences[1]);
    for (let word = 1; word < last; word++) {
      const after = countPairs(differences[word + 1]);
      edits += own & (((before - OUT_OF_STEP) & (own - OUT_OF_STEP) & (after - OUT_OF_STEP)) >> 31);
      before = own;
      own = after;
    }
    return edits;
  }

  private markUnknown(bases: DataView, from: number): void {
    for (let i = 0; i < this.length; i++) {
      if (bases.getUint8(from + i) < 4) this.unknown[i >> 4] |= 1 << (2 * (i & 15));
    }
    this.mirror(this.unknown, 0);
  }

  /** Fills strand 1 with strand 0 reversed, each word xor `flip`. */
  private mirror(words: Int32Array, flip: number): void {
    const last = (this.length - 1) >> 4;
    const shift = (-2 * this.length) & 31;
    let low = last < 0 ? 0 : reversePairs(words[last]);
    for (let word = 0; word <= last; word++) {
      const high = word < last ? reversePairs(words[last - word - 1]) : 0;
      words[WORDS + word] = ((low >>> shift) | ((high << 1) << (31 - shift))) ^ flip;
      low = high;
    }
  }
}
