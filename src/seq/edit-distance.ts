// Myers' bit-parallel edit distance. Sequences are base bytes, and an unknown base matches nothing.
// `plus` and `minus` hold the +1 and -1 steps down a column of the matrix.
import { KNOWN } from './bases.js';

/** For each base code, the pattern positions that hold it. */
const positionsOf = new Int32Array(4);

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
