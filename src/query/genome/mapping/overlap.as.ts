// Where mates overlap they are one molecule and get one vote: the forward mate votes up to a point
// in the overlap, and the reverse mate from there. This also silences adapter that either read ran
// into.
import { Candidate, GOOD_BASE, Read } from './read.as';

export function overlap(a: Candidate, b: Candidate): bool {
  return a.start < b.end && b.start < a.end;
}

/** Of two places that overlap, whether the first has the left part of the vote. */
export function votesFirst(place: Candidate, other: Candidate, isFirstMate: bool): bool {
  if (place.strand != other.strand) return place.strand == 0;
  return place.start == other.start ? isFirstMate : place.start < other.start;
}

/** The position at which the vote passes between mates so that most good bases count, or else the middle. */
export function handover(
  left: Read,
  leftPlace: Candidate,
  right: Read,
  rightPlace: Candidate,
): i64 {
  const from = max(leftPlace.start, rightPlace.start);
  const leftFrom = leftPlace.readOffsetAt(from);
  const rightFrom = rightPlace.readOffsetAt(from);
  const shared = <i32>(min(leftPlace.end, rightPlace.end) - from);
  const length = min(shared, min(left.length - leftFrom, right.length - rightFrom));
  const leftBases = left.bases(leftPlace.strand) + leftFrom;
  const rightBases = right.bases(rightPlace.strand) + rightFrom;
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
