// In SAM, an alignment across a circle's origin is cut there into parts, with a record for each.
import { cigarOp, DELETION, INSERTION, MATCH, SOFT_CLIP } from '../../../seq/cigar.js';

/** Positions [start, end) of an alignment, and a CIGAR that clips the rest of the read. */
export interface Part {
  start: number;
  end: number;
  ops: number[];
}

/**
 * The part on positions [from, to), if it has an aligned base. An insertion at a cut goes with the
 * base before it. A deletion there is left out, since bedtools and GATK cannot take one at an end.
 */
export function partWithin(
  whole: Pick<Part, 'start' | 'ops'>,
  readLength: number,
  from: number,
  to: number,
): Part | undefined {
  const part: Part = { start: from, end: from, ops: [] };
  const { ops } = part;
  let [before, kept] = [0, 0];
  for (let i = 0, position = whole.start; i < whole.ops.length && position <= to; i++) {
    const op = whole.ops[i];
    const [kind, length] = [op & 15, op >> 4];
    if (kind === MATCH) {
      const [start, end] = [Math.max(from, position), Math.min(to, position + length)];
      before += Math.min(length, start - position);
      if (start < end) {
        if (ops.length === 0) part.start = start;
        part.end = end;
        ops.push(cigarOp(MATCH, end - start));
        kept += end - start;
      }
    } else if (ops.length === 0) before += kind === DELETION ? 0 : length;
    else if (kind === INSERTION) {
      ops.push(op);
      kept += length;
    } else if (kind === DELETION && position + length < to) ops.push(op);
    if (kind === MATCH || kind === DELETION) position += length;
  }
  if (ops.length === 0) return undefined;
  const after = readLength - before - kept;
  if (before > 0) ops.unshift(cigarOp(SOFT_CLIP, before));
  if (after > 0) ops.push(cigarOp(SOFT_CLIP, after));
  return part;
}
