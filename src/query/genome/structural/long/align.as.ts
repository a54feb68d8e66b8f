// The kernel that aligns one read's version of a site to a draft of it, from end to end.
import {
  fillBand,
  lastScore,
  traceBack,
  tracedColumns,
  tracedRows,
} from '../../../../seq/global-band.as';
import { LongCigar } from '../../../../seq/long-cigar.as';

export { allocateMatrix, useLongScores } from '../../../../seq/global-band.as';

/** The band follows the read in steps of so many bases, of which the last quarter is aligned again. */
const STEP = 384;
const RADIUS = 39;
/** A read whose end is further than this from the draft's has lost its way. */
const MAX_DRIFT = 200;

const cigar = new LongCigar();

/** Set by `alignWhole`. */
export let alignedOps: usize = 0;

/** Returns the number of operations, or 0 if the two do not fit. */
export function alignWhole(read: usize, length: i32, draft: usize, draftLength: i32): i32 {
  cigar.start(64 + length / 8);
  let done = 0;
  let columns = 0;
  while (length - done > STEP && columns < draftLength) {
    fillBand(read + done, STEP, draft + columns, -RADIUS, RADIUS);
    let diagonal = 0;
    for (let other = -RADIUS; other <= RADIUS; other++)
      if (lastScore(other) > lastScore(diagonal)) diagonal = other;
    traceBack(diagonal, STEP - STEP / 4, cigar);
    done += tracedRows;
    columns += tracedColumns;
  }
  const rows = length - done;
  const drift = draftLength - columns - rows;
  if (columns >= draftLength || abs(drift) > MAX_DRIFT) return 0;
  fillBand(read + done, rows, draft + columns, min(0, drift) - RADIUS, max(0, drift) + RADIUS);
  traceBack(drift, rows, cigar);
  alignedOps = cigar.address;
  return cigar.count;
}
