// A CIGAR operation is length << 4 | kind, with BAM's numbers for the kinds.

export const MATCH = 0;
export const INSERTION = 1;
export const DELETION = 2;
export const SKIP = 3;
export const SOFT_CLIP = 4;
export const HARD_CLIP = 5;
/** In place of MATCH, which does not tell whether the bases agree. */
export const EQUAL = 7;
export const UNEQUAL = 8;

export const KIND_LETTERS = 'MIDNSHP=X';

export function cigarOp(kind: number, length: number): number {
  return (length << 4) | kind;
}

/** The bases that an operation clips. */
export function clipOf(op: number): number {
  return (op & 15) === SOFT_CLIP ? op >> 4 : 0;
}

/** An operation, but a hard clip in place of a soft one. */
export function hardClipped(op: number): number {
  return (op & 15) === SOFT_CLIP ? cigarOp(HARD_CLIP, op >>> 4) : op;
}

export function cigarText(ops: ArrayLike<number>, from = 0, to = ops.length): string {
  let text = '';
  for (let i = from; i < to; i++) text += (ops[i] >>> 4) + KIND_LETTERS[ops[i] & 15];
  return text;
}
