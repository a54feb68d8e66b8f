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
import { coveringSlice, halfCode, halfLength } from '../../index/guide-index.js';
import { type Slice, unpackSlice } from '../../index/packed-slice.js';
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

function addBand(
  image: Image,
  planes: Int32Array,
  slice: Slice,
  half: number,
  strand: number,
  part: number,
): number {
  const words = unpackSlice(slice);
  const present = new Int32Array(2 << (2 * half - 5));
  const sorted: number[] = [];
  const sortedCodes: number[] = [];
  let codes = 0;
  for (let at = 0; at < words.length; at += 2) {
    // A MinHash key can fall in this slice by chance.
    const value = words[at];
    const code = halfCode(planes, value, part);
    const belongsHere = (value & 1) === strand && halfLength(planes[3 * value + 2]) === half;
    if (!belongsHere || (words[at + 1] | 0) !== code << (32 - 2 * half)) continue;
    if (sorted.length === 0 || code !== sortedCodes[sorted.length - 1]) codes++;
    sorted.push(value);
    sortedCodes.push(code);
  }
  const entries = new Int32Array(codes + sorted.length);
  const values = new Int32Array(entries.length);
  let overflow = codes;
  for (let from = 0, rank = 0; from < sorted.length; rank++) {
    const code = sortedCodes[from];
    if (present[2 * (code >> 5)] === 0) present[2 * (code >> 5) + 1] = rank;
    present[2 * (code >> 5)] |= 1 << code;
    let to = from + 1;
    while (to < sorted.length && sortedCodes[to] === code) to++;
    const shared = to - from > 1;
    if (shared) entries[rank] = ~overflow;
    for (; from < to; from++) {
      const entry = shared ? overflow++ : rank;
      entries[entry] =
        halfCode(planes, sorted[from], 1 - part) |
        (from + 1 < to ? MORE : 0) |
        (planes[3 * sorted[from] + 2] > 2 * half ? LONGER : 0);
      values[entry] = sorted[from];
    }
  }
  const arrays = [present, entries.subarray(0, overflow), values.subarray(0, overflow)];
  return image.add([
    ...arrays.map((array) => image.add(array)),
    0,
    ...[1, 2, 3].flatMap((edits) => pieceMasks(half, part, edits)),
  ]);
}

export function makeTables(planes: Int32Array, slices: Slice[]): GuideTables {
  const lengths = new Array<number>(33).fill(0);
  for (let at = 2; at < planes.length; at += 6) lengths[planes[at]]++;
  const halves = new Set(
    lengths.flatMap((guides, length) => (guides > 0 ? halfLength(length) : [])),
  );
  const image = new Image(KERNEL_HEAP);
  image.add(planes);
  const pairs = [...halves].flatMap((half) =>
    [0, 1].map((strand) => {
      const [left, right] = [0, 1].map((part) =>
        addBand(image, planes, slices[coveringSlice(half, strand, part)], half, strand, part),
      );
      return { half, strand, left, right };
    }),
  );
  return {
    image: image.copyTo(new Int32Array(new SharedArrayBuffer(image.end - image.start))),
    pairs,
    lengths,
  };
}
