// A long gap costs more than the short side of a read can earn, so the aligner clips that side.
// The clip's outer bases still match the reference nearby, and that gives the gap away.
import { sameBase } from '../../../seq/bases.as';
import { MAX_INDEL_LENGTH } from '../records/alleles';
import { addGap } from '../records/gap-list.as';
import { GAPPED_OR_CLIPPED } from '../records/marks';
import { CONFIDENT_MAPQ } from '../records/records';
import { Record } from '../records/records.as';
import {
  endOf,
  marksOf,
  matchingRun,
  readCount,
  recordOf,
  referenceAt,
  startOf,
} from '../records/region.as';

/** So many bases at the read's very end must match. */
const TIP = 12;

// A diagonal is the position on which a read's offset 0 lies.

/** Where the run of matches that goes on from an offset ends. */
function runEnd(record: Record, diagonal: i32, offset: i32): i32 {
  return offset + matchingRun(record.bases + offset, diagonal + offset, record.length - offset);
}

/** Where the run of matches that leads up to an offset starts. */
function runStart(record: Record, diagonal: i32, offset: i32): i32 {
  while (
    offset > 0 &&
    sameBase(load<u8>(record.bases + offset - 1), referenceAt(diagonal + offset - 1))
  )
    offset--;
  return offset;
}

/**
 * Lists the leftmost gap that leads from the run through `leftOffset` on the diagonal `left`, to the
 * run through `rightOffset` on `right`. False if one gap is not enough.
 */
function joinRuns(read: i32, left: i32, leftOffset: i32, right: i32, rightOffset: i32): bool {
  const record = recordOf(read);
  const length = left - right;
  const offset = runStart(record, right, rightOffset) - max(0, length);
  if (offset < 1 || offset > runEnd(record, left, leftOffset)) return false;
  addGap(read, left + offset - 1, length, offset);
  return true;
}

/** Lists the shortest gap that joins the aligned part, at the clip's `edge`, to the read's tip. */
function joinTip(read: i32, aligned: i32, edge: i32, isLeft: bool): void {
  const record = recordOf(read);
  const tip = isLeft ? 0 : <i32>record.length - TIP;
  for (let shift = 1; shift <= MAX_INDEL_LENGTH; shift = shift > 0 ? -shift : 1 - shift) {
    const diagonal = aligned + shift;
    if (inline.always(matchingRun(record.bases + tip, diagonal + tip, TIP)) < TIP) continue;
    const isJoined = isLeft
      ? joinRuns(read, diagonal, tip, aligned, edge)
      : joinRuns(read, aligned, edge, diagonal, tip);
    if (isJoined) return;
  }
}

/** Adds to the list the gaps that would explain clips. In a repeat they might be another copy's. */
export function listClippedGaps(): void {
  for (let read = 0; read < readCount; read++) {
    if (!(marksOf(read) & GAPPED_OR_CLIPPED)) continue;
    const record = recordOf(read);
    if (<i32>record.mapq < CONFIDENT_MAPQ) continue;
    const left = record.clip(-1);
    const edge = <i32>record.length - record.clip(1);
    if (left >= TIP) joinTip(read, startOf(read) - left, left, true);
    if (record.clip(1) >= TIP) joinTip(read, endOf(read) - edge, edge, false);
  }
}
