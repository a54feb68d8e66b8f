import { MAX_READ_LENGTH } from './bases';
import { DELETION, MATCH, SOFT_CLIP } from './cigar';
import { CLIP, GAP_OPEN, MISMATCH } from './scores';

/** Each gap is paid for by matches, and comes with a run of them. */
export const MAX_OPS = 2 * (MAX_READ_LENGTH / GAP_OPEN) + 4;

/** A read laid on a reference. The read is on the reference's strand. */
export class Alignment {
  /** The reference bases [start, end) under the unclipped part. */
  start: i64 = 0;
  end: i64 = 0;
  score: i32 = 0;
  /** Mismatches and gap bases in the unclipped part. */
  edits: i32 = 0;
  opCount: i32 = 0;
  /** The first `opCount` entries are the CIGAR. */
  readonly ops: StaticArray<u16> = new StaticArray<u16>(MAX_OPS);

  get leftClip(): i32 {
    return this.opCount > 0 ? clipOf(this.ops[0]) : 0;
  }

  get rightClip(): i32 {
    return this.opCount > 0 ? clipOf(this.ops[this.opCount - 1]) : 0;
  }

  /** Lays a whole read down without gaps. With one mismatch or none, no clip scores more. */
  setWhole(start: i64, length: i32, mismatches: i32): void {
    this.start = start;
    this.end = start + length;
    this.score = length - (MISMATCH + 1) * mismatches;
    this.edits = mismatches;
    this.ops[0] = <u16>((length << 4) | MATCH);
    this.opCount = 1;
  }

  /** Appends to the CIGAR, joining operations of one kind. */
  push(kind: i32, length: i32): void {
    if (length == 0) return;
    const last = this.opCount - 1;
    if (last >= 0 && <i32>(this.ops[last] & 15) == kind) this.ops[last] += <u16>(length << 4);
    else this.ops[this.opCount++] = <u16>((length << 4) | kind);
  }

  /** The offset in the read of the first aligned base at or past a reference position. */
  readOffsetAt(position: i64): i32 {
    let offset = 0;
    let ahead = <i32>(position - this.start);
    for (let i = 0; i < this.opCount; i++) {
      const kind = (<i32>this.ops[i]) & 15;
      const length = (<i32>this.ops[i]) >> 4;
      if (kind == MATCH && ahead < length) return offset + max(0, ahead);
      if (kind == MATCH || kind == DELETION) ahead -= length;
      if (kind != DELETION) offset += length;
    }
    return offset;
  }
}

/** The bases that a CIGAR operation clips. */
export function clipOf(op: i32): i32 {
  return (op & 15) == SOFT_CLIP ? op >> 4 : 0;
}

/**
 * The best alignment without gaps, clipped where that scores more. `differences` is what `compare`
 * left for the diagonal at `position`.
 */
export function alignUngapped(
  differences: usize,
  length: i32,
  position: i64,
  out: Alignment,
): void {
  let bestScore = -length - CLIP;
  let bestFrom = 0;
  let bestTo = 0;
  let bestEdits = 0;
  // The best stretch that ends just before `next`: where it starts, its score and its mismatches.
  let from = 0;
  let score = 0;
  let edits = 0;
  let next = 0;
  for (let at = 0; at < length; at += 64) {
    for (let bits = load<u64>(differences + (at >> 3)); bits != 0; bits &= bits - 1) {
      const mismatch = at + <i32>ctz(bits);
      score += mismatch - next;
      if (score - CLIP >= bestScore) {
        bestScore = score - CLIP;
        bestFrom = from;
        bestTo = mismatch;
        bestEdits = edits;
      }
      score -= MISMATCH;
      edits++;
      next = mismatch + 1;
      if (score < -CLIP) {
        from = next;
        score = -CLIP;
        edits = 0;
      }
    }
  }
  score += length - next;
  if (score >= bestScore) {
    bestScore = score;
    bestFrom = from;
    bestTo = length;
    bestEdits = edits;
  }
  out.start = position + bestFrom;
  out.end = position + bestTo;
  out.score = bestScore;
  out.edits = bestEdits;
  out.opCount = 0;
  out.push(SOFT_CLIP, bestFrom);
  out.push(MATCH, bestTo - bestFrom);
  out.push(SOFT_CLIP, length - bestTo);
}
