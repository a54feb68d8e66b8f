// Where mates overlap they are one molecule and get one vote: the forward mate votes up to a point
// in the overlap, and the reverse mate from there. This also silences adapter that either read ran
// into.
import { mateShift } from './pairing.as';
import { Candidate, GOOD_BASE, Read } from './read.as';

export function overlap(a: Candidate, b: Candidate): bool {
  const shift = mateShift(a, b);
  return a.start < b.end + shift && b.start + shift < a.end;
}

/** Of two hits that overlap, whether the first has the left part of the vote. */
export function votesFirst(hit: Candidate, other: Candidate, isFirstMate: bool): bool {
  if (hit.strand != other.strand) return hit.strand == 0;
  return hit.start == other.start ? isFirstMate : hit.start < other.start;
}

/** The position at which the vote passes between mates so that most good bases count, or else the middle. */
export function voteBoundary(
  left: Read,
  leftHit: Candidate,
  right: Read,
  rightHit: Candidate,
): i64 {
  const from = max(leftHit.start, rightHit.start);
  const leftFrom = leftHit.readOffsetAt(from);
  const rightFrom = rightHit.readOffsetAt(from);
  const shared = <i32>(min(leftHit.end, rightHit.end) - from);
  const length = min(shared, min(left.length - leftFrom, right.length - rightFrom));
  const leftBases = left.bases(leftHit.strand) + leftFrom;
  const rightBases = right.bases(rightHit.strand) + rightFrom;
  let best = 0;
  for (let i = 1, gain = 0, bestGain = 0; i <= length; i++) {
    gain += i32(<i32>load<u8>(leftBases + i - 1) >= GOOD_BASE);
    gain -= i32(<i32>load<u8>(rightBases + i - 1) >= GOOD_BASE);
    if (gain < bestGain || (gain == bestGain && abs(2 * i - length) >= abs(2 * best - length)))
      continue;
    best = i;
    bestGain = gain;
  }
  return from + best;
}
