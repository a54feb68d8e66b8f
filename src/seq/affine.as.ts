// Banded alignment with affine gaps and soft clipping. Indels come out left-aligned.
import { Alignment, MAX_OPS } from './alignment.as';
import { End, loadReference, OUTSIDE, REFERENCE, UNKNOWN } from './band.as';
import { KNOWN } from './bases';
import { DELETION, INSERTION, MATCH, SOFT_CLIP } from './cigar';
import { fillNarrowBand, fitsNarrowBand, narrowScore } from './narrow-band.as';
import { CLIP, GAP_OPEN, MISMATCH, OVER_UNKNOWN } from './scores';
import { fillWideBand, wideScore } from './wide-band.as';

const reversedOps = new StaticArray<i32>(MAX_OPS);
const end = new End();
let isNarrow = false;

function scoreAt(row: i32, cell: i32, width: i32): i32 {
  return isNarrow
    ? inline.always(narrowScore(row, cell))
    : inline.always(wideScore(row, cell, width));
}

/** The length of the deletion, or minus that of the insertion, that explains a cell's score. */
function gapInto(row: i32, cell: i32, width: i32): i32 {
  for (let gap = 1; gap < width; gap++) {
    const before = scoreAt(row, cell, width) + GAP_OPEN + gap;
    if (gap <= cell && scoreAt(row, cell - gap, width) == before) return gap;
    if (gap <= row && cell + gap < width && scoreAt(row - gap, cell + gap, width) == before)
      return -gap;
  }
  return unreachable();
}

/**
 * Writes the CIGAR up to a cell and returns where it starts in the reference window. Taking a match
 * whenever one fits, from right to left, is what pushes each gap leftmost.
 */
function traceBack(read: usize, row: i32, cell: i32, width: i32, out: Alignment): i32 {
  let opCount = 0;
  let matched = 0;
  out.edits = 0;
  while (row > 0) {
    const score = inline.always(scoreAt(row, cell, width));
    const under = <i32>load<i8>(REFERENCE + row - 1 + cell);
    const base = <i32>load<u8>(read + row - 1);
    const same = base >= KNOWN && (base & 3) == under;
    const step = same ? 1 : under == UNKNOWN ? -OVER_UNKNOWN : -MISMATCH;
    if (under != OUTSIDE && score == inline.always(scoreAt(row - 1, cell, width)) + step) {
      if (!same) out.edits++;
      matched++;
      row--;
      continue;
    }
    if (score == 0) break;
    const gap = gapInto(row, cell, width);
    reversedOps[opCount++] = (matched << 4) | MATCH;
    reversedOps[opCount++] = (abs(gap) << 4) | (gap > 0 ? DELETION : INSERTION);
    out.edits += abs(gap);
    matched = 0;
    cell -= gap;
    if (gap < 0) row += gap;
  }
  out.opCount = 0;
  out.push(SOFT_CLIP, row);
  out.push(MATCH, matched);
  while (opCount-- > 0) out.push(reversedOps[opCount] & 15, reversedOps[opCount] >> 4);
  return row + cell;
}

/** Aligns base bytes within one contig and its flanks, on `width` diagonals from `firstDiagonal` on. */
export function alignAffine(
  read: usize,
  length: i32,
  contig: i32,
  firstDiagonal: i64,
  width: i32,
  out: Alignment,
): void {
  loadReference(contig, firstDiagonal, length + width);
  isNarrow = fitsNarrowBand(length, width);
  if (isNarrow) fillNarrowBand(read, length, end);
  else fillWideBand(read, length, width, end);
  const row = end.row;
  const cell = end.cell;
  out.score = scoreAt(row, cell, width) - (row < length ? 2 * CLIP : CLIP);
  out.end = firstDiagonal + row + cell;
  out.start = firstDiagonal + traceBack(read, row, cell, width, out);
  out.push(SOFT_CLIP, length - row);
}
