// The matrix of a banded alignment, and the reference under it.
//
// Row i is the read's first i bases; its cell j ends with read base i - 1 over reference base
// i - 1 + j. So a match keeps j, an insertion comes from j + 1 above, and a deletion from the left.
// Row 0 holds CLIP, and no cell is below 0, so scores are CLIP higher than the alignment's own.
import { MAX_READ_LENGTH } from './bases';
import { codesOf } from './bases.as';
import { flankEnd, flankStart, unpack } from './genome.as';
import { MAX_BAND } from './scores';

export const OUTSIDE = -1;
export const UNKNOWN = 4;

/** A signed byte for each base: its code, UNKNOWN, or OUTSIDE the contig. A fill may read a little before it. */
export const REFERENCE = memory.data(MAX_READ_LENGTH + MAX_BAND + 128, 16) + 16;
/** Each way of filling it has a layout of its own. */
export const MATRIX = heap.alloc(2 * MAX_BAND * (MAX_READ_LENGTH + 1));

/** The cell where the best alignment ends. Of equal ones, that with the shortest clip, and then the leftmost. */
export class End {
  row: i32 = 0;
  cell: i32 = 0;
}

export function loadReference(contig: i32, from: i64, length: i32): void {
  unpack(contig, from, from + length, REFERENCE);
  for (let at = REFERENCE; at < REFERENCE + length; at += 16)
    v128.store(at, inline.always(codesOf(v128.load(at), UNKNOWN)));
  for (let i = 0; i < length && from + i < flankStart(contig); i++)
    store<i8>(REFERENCE + i, OUTSIDE);
  for (let i = length - 1; i >= 0 && from + i >= flankEnd(contig); i--)
    store<i8>(REFERENCE + i, OUTSIDE);
}
