// A long gap costs more than the short side of a read can earn, so the aligner clips that side.
// The clip's outer bases still match the reference nearby, and that gives the gap away.
import { sameBase } from '../../../seq/bases.js';
import { MAX_INDEL_LENGTH } from '../records/alleles.js';
import { CONFIDENT_MAPQ } from '../records/records.js';
import type { Gap } from '../records/indels.js';
import type { Region } from '../records/region.js';

/** So many bases at the read's very end must match. */
const TIP = 12;

/** Offsets [from, to) of a read that match the reference, with offset 0 on position `diagonal`. */
interface Run {
  diagonal: number;
  from: number;
  to: number;
}

/** The run that grows both ways from the point before an offset. */
function runAt(read: Uint8Array, reference: Uint8Array, diagonal: number, offset: number): Run {
  let from = offset;
  let to = offset;
  while (from > 0 && sameBase(read[from - 1], reference[diagonal + from - 1])) from--;
  while (to < read.length && sameBase(read[to], reference[diagonal + to])) to++;
  return { diagonal, from, to };
}

/** The leftmost gap that leads from one run to the other, if one gap is enough. */
function gapBetween(left: Run, right: Run): Gap | undefined {
  const length = left.diagonal - right.diagonal;
  const offset = right.from - Math.max(0, length);
  if (offset < 1 || offset > left.to) return undefined;
  return { anchor: left.diagonal + offset - 1, length, offset };
}

/** The shortest gap that joins the aligned run to the read's end at offset `tip`. */
function gapToTip(
  read: Uint8Array,
  reference: Uint8Array,
  aligned: Run,
  tip: number,
): Gap | undefined {
  const outermost = Math.min(tip, read.length - 1);
  for (let shift = 1; shift <= MAX_INDEL_LENGTH; shift = shift > 0 ? -shift : 1 - shift) {
    const diagonal = aligned.diagonal + shift;
    if (!sameBase(read[outermost], reference[diagonal + outermost])) continue;
    const run = runAt(read, reference, diagonal, tip);
    if (run.to - run.from < TIP) continue;
    const gap = tip === 0 ? gapBetween(run, aligned) : gapBetween(aligned, run);
    if (gap) return gap;
  }
  return undefined;
}

/** The gaps that would explain a read's clips. In a repeat they might be another copy's. */
export function clippedGaps({ records, reference, origin }: Region, record: number): Gap[] {
  const left = records.leftClip(record);
  const right = records.rightClip(record);
  if (Math.max(left, right) < TIP || records.mapq(record) < CONFIDENT_MAPQ) return [];
  const length = records.length(record);
  const read = records.bytes.subarray(records.basesAt(record), records.basesAt(record) + length);
  const start = records.start(record) - origin;
  const gapAt = (pos: number, offset: number, tip: number): Gap | undefined =>
    gapToTip(read, reference, runAt(read, reference, pos - offset, offset), tip);
  return [
    left < TIP ? undefined : gapAt(start, left, 0),
    right < TIP ? undefined : gapAt(start + records.span(record), length - right, length),
  ].filter((gap) => gap !== undefined);
}
