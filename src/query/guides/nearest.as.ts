// Each read's best guide so far. Without flanks, a guide's score is its distance.
import {
  alignedScore,
  flanksAreExact,
  hasFlanks,
  measureFlanks,
  plainStart,
  shiftAt,
} from './flanks.as';
import { AMBIGUOUS, MAX_DISTANCE, NO_SCORE, STRANGER_SCORE, UNMATCHED } from './outcome';
import { bitOf, hasOneIndel, PLANE_BITS, slotAt } from './planes.as';

/** With flanks, a guide this near is plain whatever they are like. A farther one needs their support. */
const PLAIN_DISTANCE = 1;
const MAX_SUPPORTED_SCORE = 5;
/** A flank that ends here or later lies whole within its read. */
const WHOLE_FLANK = 10;

@unmanaged
export class Nearest {
  bases: usize;
  /** guide << 2 | distance. Of tied guides, the nearest. */
  outcome: i32;
  length: u16;
  score: u8;
  /** The fewest edits that the read's flanks have anywhere. No guide's score is under its distance plus this. */
  floor: u8;
  /** The greatest distance at which a guide could still win or tie. */
  reach: u8;
  isTied: u8;
  /** Whether any guide, the best or not, is within the distance that was asked for. */
  hasNearGuide: u8;
  /** The read's pinned offset, if that is known and fits here. Otherwise 0. */
  pinned: u8;
}
export const NEAREST_BYTES = 16;

/** For each slot, the address of its read's `Nearest`. */
export const nearest = new StaticArray<usize>(PLANE_BITS / 16);

let maxDistance = 0;
/** The read whose flanks were measured last. */
let measured: usize = 0;
/** A tie is three words: the address of a read's `Nearest`, the outcome of one guide, and its score. */
let ties: usize = 0;
let tiesEnd: usize = 0;

export function startSearch(distance: i32, tiesAddress: usize, tiesBytes: i32): void {
  maxDistance = distance;
  measured = 0;
  ties = tiesAddress;
  tiesEnd = tiesAddress + tiesBytes;
}

export function endOfTies(): usize {
  return ties;
}

export function startRead(read: Nearest, bases: usize, length: i32): void {
  read.bases = bases;
  read.length = <u16>length;
  read.score = <u8>NO_SCORE;
  read.floor = 0;
  read.reach = <u8>maxDistance;
  read.isTied = read.hasNearGuide = read.pinned = 0;
}

/**
 * The one offset from which to look for a read's guides at two or three edits, or -1 for all. A guide
 * that starts elsewhere pays as much in the flank as it would in edits from here, and so is found from
 * here too if its score lets it count. One that cannot count matters only if it can beat a plain guide.
 */
export function pinnedOffset(read: Nearest): i32 {
  const score = <i32>read.score;
  const isBeatable = score != NO_SCORE && score > <i32>read.floor + MAX_DISTANCE;
  if (!hasFlanks() || maxDistance < MAX_DISTANCE || isBeatable) return -1;
  if (read.pinned) return read.pinned;
  measured = 0;
  const start = plainStart(read.bases, read.length);
  if (<u32>start <= u8.MAX_VALUE) read.pinned = <u8>start;
  return start;
}

/** Ties only name guides in a warning, so those that do not fit are dropped. */
function noteTie(read: Nearest, outcome: i32): void {
  if (ties + 12 > tiesEnd) return;
  store<usize>(ties, changetype<usize>(read));
  store<i32>(ties, outcome, 4);
  store<i32>(ties, read.score, 8);
  ties += 12;
}

/** Whether the stretch of `size` bases at `bit` starts at an offset, and lies between exact flanks. */
function isInPlace(read: Nearest, strand: i32, bit: i32, size: i32): bool {
  const start = bit - inline.always(bitOf(inline.always(slotAt(bit)), 0));
  const bases = read.bases;
  const length = <i32>read.length;
  return (
    start >= 0 &&
    start + size <= length &&
    inline.always(shiftAt(strand, start)) == 0 &&
    inline.always(flanksAreExact(strand, bases, length, start, start + size))
  );
}

/** Whether a guide with one indel is in place, with its start or its end on the diagonal of `bit`. */
function isInPlaceWithIndel(read: Nearest, bit: i32, value: i32, size: i32): bool {
  for (let gain = -1; gain <= 1; gain += 2) {
    for (let moved = 0; moved <= 1; moved++) {
      const from = bit - moved * gain;
      if (
        inline.always(hasOneIndel(value, from, gain)) &&
        inline.always(isInPlace(read, value & 1, from, size + gain))
      )
        return true;
    }
  }
  return false;
}

/** A guide's score, or `NO_SCORE` if it cannot win or tie. */
function scoreOf(read: Nearest, bit: i32, value: i32, size: i32, edits: i32): i32 {
  if (edits == 1 && isInPlaceWithIndel(read, bit, value, size)) return edits;
  const length = <i32>read.length;
  if (measured != changetype<usize>(read)) read.floor = <u8>measureFlanks(read.bases, length);
  measured = changetype<usize>(read);
  return alignedScore(value, read.bases, length, edits, min(<i32>read.score, NO_SCORE - 1));
}

/**
 * Makes a guide of `size` bases its read's best if it has a lower score, or marks a tie.
 * `isStraight` says that its edits are just its mismatches at `bit`.
 */
export function keepIfNearest(bit: i32, value: i32, size: i32, edits: i32, isStraight: bool): void {
  const read = changetype<Nearest>(nearest[inline.always(slotAt(bit))]);
  const found = ((value >> 1) << 2) | edits;
  const known = <i32>read.score;
  if (
    edits + <i32>read.floor > known ||
    (known != NO_SCORE && found == read.outcome && known == edits + <i32>read.floor)
  )
    return;
  // Most guides lie between exact flanks, and need no aligning.
  const isPlain =
    !inline.always(hasFlanks()) ||
    (isStraight && inline.always(isInPlace(read, value & 1, bit, size)));
  const score = isPlain ? edits : scoreOf(read, bit, value, size, edits);
  if (score < known) {
    read.outcome = found;
    read.score = <u8>score;
    read.isTied = 0;
  } else if (score == known) {
    if (found >> 2 != read.outcome >> 2) {
      if (!read.isTied) noteTie(read, read.outcome);
      noteTie(read, found);
      read.isTied = 1;
    }
    if (edits < (read.outcome & 3)) read.outcome = found;
  }
  if (edits <= maxDistance) read.hasNearGuide = 1;
  const slack = <i32>read.score - <i32>read.floor;
  read.reach = <u8>(read.hasNearGuide ? slack : maxDistance);
}

export function outcomeOf(read: Nearest): i32 {
  const score = <i32>read.score;
  const distance = read.outcome & 3;
  if (score == NO_SCORE || distance > maxDistance) return UNMATCHED;
  const isSupported = score - <i32>read.floor <= MAX_DISTANCE && score <= MAX_SUPPORTED_SCORE;
  if (distance > PLAIN_DISTANCE && !isSupported) return UNMATCHED;
  return read.isTied ? AMBIGUOUS : read.outcome;
}

export function unmatchedScore(read: Nearest): i32 {
  return <i32>read.pinned >= WHOLE_FLANK ? STRANGER_SCORE : NO_SCORE;
}
