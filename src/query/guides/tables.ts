// The guides and their covering bands, laid out as the kernel's memory. The layout keeps what a
// look-up touches, about 600 kB a band for a genome-wide library, within a core's own cache.
//
// A band is the addresses of `present`, `entries` and `values`, a spare word, and 3 sets of masks.
//   present  for each 32 codes, a bit for each that occurs, then how many occur before them
//   entries  for each code that occurs, the code of its guide's other half; or, if several guides
//            share it, ~index of a run of such entries, all but the last with the bit MORE
//   values   each entry's guide * 2 + strand
// A plan, one for each strand and length of half, is 8 words: that length, then the addresses of
// the left band, the right band, the start flags, and four lists. List r has its length and then
// the positions within r of an offset, in order.
import type { BandParameters } from '../../index/bands.js';
import { halfCode, halfLength } from '../../index/guide-bands.js';
import type { Slice } from '../../index/packed-slice.js';
import { KERNEL_HEAP } from '../../kernel/kernel.js';

/** The start flags, a byte for each position, begin this far before a read's start. */
export const MARGIN = 32;

/**
 * Flags of an entry. `MORE`: another entry with the same code follows. `LONGER`: the guide goes on
 * past its two halves.
 */
export const MORE = 1 << 30;
export const LONGER = 1 << 29;

/** The addresses of the two bands of the guides with halves of one length, on one strand. */
export interface BandPair {
  half: number;
  strand: number;
  left: number;
  right: number;
}

/** A loaded library, as plain data. */
export interface GuideTables {
  /** The kernel's memory from KERNEL_HEAP on. It starts with the guides. */
  image: Int32Array;
  pairs: BandPair[];
  /** How many guides there are of each length. */
  lengths: number[];
  /** Present only for a search by MinHash. */
  minHash?: { slices: Slice[]; parameters: BandParameters };
}

/** Lays words out one after another, and gives their addresses. */
export class Image {
  private readonly parts: ArrayLike<number>[] = [];
  end: number;

  constructor(readonly start: number) {
    this.end = start;
  }

  add(words: ArrayLike<number>): number {
    this.parts.push(words);
    this.end += 4 * words.length;
    return this.end - 4 * words.length;
  }

  copyTo(out: Int32Array): Int32Array {
    let at = 0;
    for (const part of this.parts) {
      out.set(part, at);
      at += part.length;
    }
    return out;
  }
}

/**
 * The 12 masks that `otherHalfMayMatch` needs to allow `edits` in the other half: three vectors,
 * for the diagonals -2 to 1, -1 to 2 and 0 to 3. Each lane selects the piece that may match on its
 * diagonal. A lane with no such piece selects the whole half. With three edits the masks are empty,
 * so every guide passes.
 */
function pieceMasks(half: number, part: number, edits: number): number[] {
  const stretch = (from: number, to: number): number => {
    const bits = ((1 << (to - from)) - 1) << (part === 0 ? from : half - to);
    return bits | (bits << half);
  };
  const pieceStart = (piece: number): number => Math.ceil((piece * half) / (edits + 1));
  const whole = stretch(0, half);
  const [first, second, third] = [0, 1, 2].map((piece) =>
    edits > 2 ? 0 : piece > edits ? whole : stretch(pieceStart(piece), pieceStart(piece + 1)),
  );
  return [third, third, third, third, second, second, second, third, first, whole, whole, whole];
}

function bitCount(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

// Each step below is one loop in a function of its own, which V8 then compiles once for all bands.

/** The value of each guide on this strand whose halves have this length. */
function valuesOf(planes: Int32Array, half: number, strand: number): Int32Array {
  const values = new Int32Array(planes.length / 6);
  let count = 0;
  for (let value = strand; 3 * value < planes.length; value += 2)
    if (halfLength(planes[3 * value + 2]) === half) values[count++] = value;
  return values.subarray(0, count);
}

function codesOf(planes: Int32Array, values: Int32Array, part: number): Int32Array {
  const codes = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) codes[i] = halfCode(planes, values[i], part);
  return codes;
}

function markCodes(present: Int32Array, codes: Int32Array): void {
  for (let i = 0; i < codes.length; i++) present[2 * (codes[i] >> 5)] |= 1 << codes[i];
}

/** Fills in how many codes occur before each word, and returns how many do in all. */
function sumCodes(present: Int32Array): number {
  let sum = 0;
  for (let at = 0; at < present.length; at += 2) {
    present[at + 1] = sum;
    sum += bitCount(present[at]);
  }
  return sum;
}

/** Gives each code's rank among those that occur, and counts the guides of each rank. */
function rankCodes(present: Int32Array, codes: Int32Array, counts: Int32Array): Int32Array {
  const ranks = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const at = 2 * (codes[i] >> 5);
    ranks[i] = present[at + 1] + bitCount(present[at] & ~(-1 << codes[i]));
    counts[ranks[i]]++;
  }
  return ranks;
}

/** Points each shared code at its run, and notes each code's first entry. Returns the entries used. */
function reserveRuns(counts: Int32Array, entries: Int32Array, next: Int32Array): number {
  let end = counts.length;
  for (let rank = 0; rank < counts.length; rank++) {
    next[rank] = rank;
    if (counts[rank] === 1) continue;
    next[rank] = end;
    entries[rank] = ~end;
    end += counts[rank];
  }
  return end;
}

/** `codes` are those of the band's half of each guide in `members`, and `others` of its other half. */
function addBand(
  image: Image,
  planes: Int32Array,
  members: Int32Array,
  [codes, others]: Int32Array[],
  half: number,
  part: number,
): number {
  const present = new Int32Array(2 << (2 * half - 5));
  markCodes(present, codes);
  const counts = new Int32Array(sumCodes(present));
  const ranks = rankCodes(present, codes, counts);
  const entries = new Int32Array(counts.length + members.length);
  const next = new Int32Array(counts.length);
  const values = new Int32Array(reserveRuns(counts, entries, next));
  for (let i = 0; i < members.length; i++) {
    const entry = next[ranks[i]]++;
    entries[entry] =
      others[i] |
      (--counts[ranks[i]] > 0 ? MORE : 0) |
      (planes[3 * members[i] + 2] > 2 * half ? LONGER : 0);
    values[entry] = members[i];
  }
  return image.add([
    ...[present, entries.subarray(0, values.length), values].map((array) => image.add(array)),
    0,
    ...[1, 2, 3].flatMap((edits) => pieceMasks(half, part, edits)),
  ]);
}

export function makeTables(planes: Int32Array): GuideTables {
  const lengths = new Array<number>(33).fill(0);
  for (let at = 2; at < planes.length; at += 6) lengths[planes[at]]++;
  const halves = new Set(
    lengths.flatMap((guides, length) => (guides > 0 ? halfLength(length) : [])),
  );
  const image = new Image(KERNEL_HEAP);
  image.add(planes);
  const pairs = [...halves].flatMap((half) =>
    [0, 1].map((strand) => {
      const members = valuesOf(planes, half, strand);
      const codes = [0, 1].map((part) => codesOf(planes, members, part));
      const left = addBand(image, planes, members, codes, half, 0);
      const right = addBand(image, planes, members, codes.toReversed(), half, 1);
      return { half, strand, left, right };
    }),
  );
  return {
    image: image.copyTo(new Int32Array(new SharedArrayBuffer(image.end - image.start))),
    pairs,
    lengths,
  };
}
