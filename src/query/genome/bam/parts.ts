// In SAM, an alignment across a circle's origin is cut there into parts, with a record for each.
import { cigarOp, DELETION, INSERTION, MATCH, SOFT_CLIP } from '../../../seq/cigar.js';
import type { Records } from '../records/records.js';

/** Positions [start, end) of an alignment, and a CIGAR that clips the rest of the read. */
export interface Part {
  start: number;
  end: number;
  ops: number[];
}

/** The part on positions [from, to), if it has an aligned base. An insertion goes with the base before it. */
export function partWithin(
  records: Records,
  record: number,
  from: number,
  to: number,
): Part | undefined {
  const ops: number[] = [];
  let [before, after] = [0, 0];
  const start = records.start(record);
  for (let i = 0, position = start; i < records.opCount(record); i++) {
    const kind = records.op(record, i) & 15;
    const length = records.op(record, i) >> 4;
    if (kind === MATCH || kind === DELETION) {
      const early = Math.max(0, Math.min(length, from - position));
      const late = Math.max(0, Math.min(length, position + length - to));
      if (early + late < length) ops.push(cigarOp(kind, length - early - late));
      if (kind === MATCH) [before, after] = [before + early, after + late];
      position += length;
    } else if (kind === INSERTION && position > from && position <= to)
      ops.push(cigarOp(kind, length));
    else if (ops.length === 0) before += length;
    else after += length;
  }
  if (!ops.some((op) => (op & 15) === MATCH)) return undefined;
  if (before > 0) ops.unshift(cigarOp(SOFT_CLIP, before));
  if (after > 0) ops.push(cigarOp(SOFT_CLIP, after));
  return { start: Math.max(from, start), end: Math.min(to, start + records.span(record)), ops };
}
