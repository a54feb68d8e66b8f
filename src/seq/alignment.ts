import { cigarOp, DELETION, MATCH, SOFT_CLIP } from './cigar.js';

// A match scores 1. These are the costs of the rest; a gap of n bases costs GAP_OPEN + n.
export const MISMATCH = 4;
/** For a base over an N of the reference. Any more, and two gaps would be cheaper than a run of N. */
export const OVER_UNKNOWN = 2;
export const GAP_OPEN = 6;
/** For each end of the read that is clipped, however long the clip. */
export const CLIP = 5;

/** A read laid on a reference. The read is on the reference's strand. */
export class Alignment {
  /** The reference bases [start, end) under the unclipped part. */
  start = 0;
  end = 0;
  score = 0;
  /** Mismatches and gap bases in the unclipped part. */
  edits = 0;
  /** The first `opCount` entries are the CIGAR. */
  readonly ops: number[] = [];
  opCount = 0;

  get leftClip(): number {
    return (this.ops[0] & 15) === SOFT_CLIP ? this.ops[0] >> 4 : 0;
  }

  get rightClip(): number {
    const last = this.ops[this.opCount - 1];
    return (last & 15) === SOFT_CLIP ? last >> 4 : 0;
  }

  /** Lays a whole read down without gaps. With one mismatch or none, no clip scores more. */
  setWhole(start: number, length: number, mismatches: number): void {
    this.start = start;
    this.end = start + length;
    this.score = length - (MISMATCH + 1) * mismatches;
    this.edits = mismatches;
    this.ops[0] = cigarOp(MATCH, length);
    this.opCount = 1;
  }

  /** Appends to the CIGAR, joining operations of one kind. */
  push(kind: number, length: number): void {
    if (length === 0) return;
    const last = this.opCount - 1;
    if (last >= 0 && (this.ops[last] & 15) === kind) this.ops[last] += length << 4;
    else this.ops[this.opCount++] = cigarOp(kind, length);
  }

  /** The offset in the read of the first aligned base at or past a reference position. */
  readOffsetAt(position: number): number {
    let offset = 0;
    let at = this.start;
    for (let i = 0; i < this.opCount; i++) {
      const kind = this.ops[i] & 15;
      const length = this.ops[i] >> 4;
      if (kind === MATCH && position < at + length) return offset + Math.max(0, position - at);
      if (kind === MATCH || kind === DELETION) at += length;
      if (kind !== DELETION) offset += length;
    }
    return offset;
  }
}

/**
 * The best alignment without gaps, clipped where that scores more. `differences` is what
 * `PackedRead.compare` left for the diagonal at `position`.
 */
export function alignUngapped(
  differences: Int32Array,
  length: number,
  position: number,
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
  for (let word = 0; word << 4 < length; word++) {
    for (let bits = differences[word]; bits !== 0; bits &= bits - 1) {
      const mismatch = (word << 4) + ((31 - Math.clz32(bits & -bits)) >> 1);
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

/** Mismatches this near each other, or an end, may be a stretch that a gap threw out of step. */
const CLUSTER = 20;

/**
 * False if the mismatches are too scattered for gaps to explain: one gap must pay for itself with
 * two mismatches near an end, and two gaps with three near each other.
 */
export function hasMismatchCluster(differences: Int32Array, length: number): boolean {
  let twoBack = -CLUSTER;
  let oneBack = 0;
  for (let word = 0; word << 4 < length; word++) {
    for (let bits = differences[word]; bits !== 0; bits &= bits - 1) {
      const mismatch = (word << 4) + ((31 - Math.clz32(bits & -bits)) >> 1);
      if (mismatch - twoBack < CLUSTER) return true;
      twoBack = oneBack;
      oneBack = mismatch;
    }
  }
  return length - twoBack < CLUSTER;
}
