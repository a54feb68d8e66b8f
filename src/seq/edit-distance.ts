// Myers' bit-parallel edit distance, in three shapes. Sequences are base bytes, and an unknown
// base matches nothing. `plus` and `minus` hold the +1 and -1 steps down a column of the matrix.
import { KNOWN } from './bases.js';

/** `bandedDistance` follows a read this many bases off its diagonal, to either side. */
export const BAND_RADIUS = 15;

/** For each base code, the pattern positions that hold it. */
const positionsOf = new Int32Array(4);

/**
 * The least edits between the whole read and any stretch of a packed genome that keeps within
 * BAND_RADIUS of the diagonal at `position`. Gives up with `limit + 1` once past `limit`.
 */
export function bandedDistance(
  read: Uint8Array,
  length: number,
  genome: Int32Array,
  position: number,
  limit: number,
): number {
  // The band slides along the genome, one base for each base of the read. `low` and `high` are
  // the two bit planes of the 32 genome bases under it.
  let word = Math.floor((position - BAND_RADIUS) / 16);
  let left = 16 - ((position - BAND_RADIUS) & 15);
  let upcoming = genome[word] >> (32 - 2 * left);
  let low = 0;
  let high = 0;
  let plus = 0;
  let minus = 0;
  let top = 0;
  for (let i = -31; i < length; i++) {
    if (left === 0) {
      upcoming = genome[++word];
      left = 16;
    }
    low = (low >>> 1) | (upcoming << 31);
    high = (high >>> 1) | ((upcoming >> 1) << 31);
    upcoming >>= 2;
    left--;
    if (i < 0) continue;
    const base = read[i];
    const equal = base < KNOWN ? 0 : ~((low ^ -(base & 1)) | (high ^ -((base >> 1) & 1)));
    const diagonal = ((((equal & plus) + plus) | 0) ^ plus) | equal | minus;
    const acrossPlus = minus | ~(diagonal | plus);
    const acrossMinus = plus & diagonal;
    minus = (diagonal >>> 1) & acrossPlus;
    plus = acrossMinus | ~((diagonal >>> 1) | acrossPlus);
    top += ~diagonal & 1;
    if ((i & 31) === 31 && bandMinimum(top, plus, minus) > limit) return limit + 1;
  }
  return Math.min(bandMinimum(top, plus, minus), limit + 1);
}

function bandMinimum(top: number, plus: number, minus: number): number {
  let least = top;
  for (let bit = 0, value = top; bit < 2 * BAND_RADIUS; bit++) {
    value += ((plus >>> bit) & 1) - ((minus >>> bit) & 1);
    if (value < least) least = value;
  }
  return least;
}

/**
 * Slides `length` (at most 32) bases of `pattern` along `text`. `distances[j]` becomes the least
 * edits between them and any stretch of the text whose last base is `j`.
 */
export function searchDistances(
  pattern: Uint8Array,
  from: number,
  length: number,
  text: Uint8Array,
  textLength: number,
  distances: Uint8Array,
): void {
  positionsOf.fill(0);
  for (let i = 0; i < length; i++) {
    if (pattern[from + i] >= KNOWN) positionsOf[pattern[from + i] & 3] |= 1 << i;
  }
  let plus = -1;
  let minus = 0;
  let distance = length;
  for (let j = 0; j < textLength; j++) {
    const equal = text[j] < KNOWN ? 0 : positionsOf[text[j] & 3];
    const diagonal = ((((equal & plus) + plus) | 0) ^ plus) | equal | minus;
    const acrossPlus = minus | ~(diagonal | plus);
    const acrossMinus = plus & diagonal;
    distance += ((acrossPlus >>> (length - 1)) & 1) - ((acrossMinus >>> (length - 1)) & 1);
    minus = (acrossPlus << 1) & diagonal;
    plus = (acrossMinus << 1) | ~((acrossPlus << 1) | diagonal);
    distances[j] = distance;
  }
}

/** The Levenshtein distance between two whole sequences of any length. */
export function editDistance(a: Uint8Array, b: Uint8Array): number {
  // The step from each column to the next, along the last row done so far.
  const steps = new Int8Array(b.length).fill(1);
  for (let from = 0; from < a.length; from += 32) {
    const rows = Math.min(32, a.length - from);
    positionsOf.fill(0);
    for (let i = 0; i < rows; i++) if (a[from + i] >= KNOWN) positionsOf[a[from + i] & 3] |= 1 << i;
    let plus = -1;
    let minus = 0;
    for (let j = 0; j < b.length; j++) {
      const carryPlus = steps[j] > 0 ? 1 : 0;
      const carryMinus = steps[j] < 0 ? 1 : 0;
      const equal = (b[j] < KNOWN ? 0 : positionsOf[b[j] & 3]) | carryMinus;
      const diagonal = ((((equal & plus) + plus) | 0) ^ plus) | equal | minus;
      const acrossPlus = minus | ~(diagonal | plus);
      const acrossMinus = plus & diagonal;
      steps[j] = ((acrossPlus >>> (rows - 1)) & 1) - ((acrossMinus >>> (rows - 1)) & 1);
      const shiftedPlus = (acrossPlus << 1) | carryPlus;
      minus = shiftedPlus & diagonal;
      plus = (acrossMinus << 1) | carryMinus | ~(shiftedPlus | diagonal);
    }
  }
  return steps.reduce((sum, step) => sum + step, a.length);
}
