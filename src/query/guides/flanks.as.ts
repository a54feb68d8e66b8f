// The score of a guide in a read: the edits of the guide and of the flanks on either side of it, at
// the place where they are fewest. docs/screens.md states the rule. Here `left` and `right` are as
// the read runs, so on the reverse strand they are the complements of `after` and `before`.
import { KNOWN, MAX_READ_LENGTH } from '../../seq/bases';
import { MAX_DISTANCE, MAX_FLANK_EDITS, NO_SCORE } from './outcome';
import { editsAround, guideLength, guidePlane } from './planes.as';
import { MARGIN } from './tables';

/** One flank on one strand: 20 words, written by `sideWords` in flanks.ts. */
@unmanaged
class Side {
  length: i32;
  /** The code of a base that may lie between the flank and the guide, or -1. */
  optional: i32;
  /** The least and the greatest position at which the guide may meet this flank. */
  first: i32;
  last: i32;
}
/** For each base code, a bit for each base of the flank that has it, the outermost lowest. */
const BASE_BITS = 16;
/** The 16 bases next to the guide, without and then with the optional base. */
const PATTERNS = 32;
/** For each of those patterns, a bit for each of its bases that belongs to the flank. */
const PATTERN_BITS = 64;
const SIDE_BYTES = 80;

const ROW_BYTES = MAX_READ_LENGTH + 2 * MARGIN;
/** For each of the four sides, its edits if the guide meets it at each position of the read. */
const EDITS = memory.data(4 * ROW_BYTES);
/** For each side, the fewest of those edits. */
const FEWEST = memory.data(4);

/** The left and right sides of the forward strand, then of the reverse one. 0 if there are none. */
let sides: usize = 0;
/** For each strand and position, how far the position is from an offset. */
let shifts: usize = 0;

export function useFlanks(sidesAddress: usize, shiftsAddress: usize): void {
  sides = sidesAddress;
  shifts = shiftsAddress;
}

export function hasFlanks(): bool {
  return sides != 0;
}

function sideAt(index: i32): Side {
  return changetype<Side>(sides + SIDE_BYTES * index);
}

function codeOfBase(base: i32): i32 {
  return base < KNOWN ? 4 : base & 3;
}

export function shiftAt(strand: i32, position: i32): i32 {
  return load<u8>(shifts + strand * ROW_BYTES + position);
}

/** Whether 16 bases hold a flank exactly, as far as they are `inRead`. */
function holds(side: usize, bases: usize, inRead: i32): bool {
  const sixteen = v128.load(bases);
  const codes = v128.or(
    v128.and(sixteen, i8x16.splat(3)),
    i8x16.lt_u(sixteen, i8x16.splat(<i8>KNOWN)),
  );
  const plain = i8x16.bitmask(i8x16.ne(codes, v128.load(side, PATTERNS)));
  if (!(plain & inRead & load<i32>(side, PATTERN_BITS))) return true;
  const longer = i8x16.bitmask(i8x16.ne(codes, v128.load(side, PATTERNS + 16)));
  return !(longer & inRead & load<i32>(side, PATTERN_BITS + 4));
}

/** Whether both flanks are exact around the stretch [start, end) of a read. */
export function flanksAreExact(strand: i32, bases: usize, length: i32, start: i32, end: i32): bool {
  const left = sides + 2 * SIDE_BYTES * strand;
  return (
    inline.always(holds(left, bases + start - 16, -1 << max(0, 16 - start))) &&
    inline.always(holds(left + SIDE_BYTES, bases + end, (1 << min(16, length - end)) - 1))
  );
}

/**
 * Fills a side's row of `EDITS` by Myers's method, walking towards the guide, and returns the
 * fewest. What lies beyond the read's edge is taken to match.
 */
function measureSide(index: i32, bases: usize, length: i32): i32 {
  const side = sideAt(index);
  const isRight = index & 1;
  const step = 1 - 2 * isRight;
  const to = min(side.last, length);
  if (to < side.first) return MAX_FLANK_EDITS;
  const lead = side.length + MAX_FLANK_EDITS;
  let position = isRight ? min(length, to + lead) : max(0, side.first - lead);
  const last = isRight ? side.first : to;
  const atEdge = position == (isRight ? length : 0);
  const top = (1 << side.length) >> 1;
  let rises = atEdge ? 0 : -1;
  let falls = 0;
  let edits = atEdge ? 0 : side.length;
  let best = edits;
  let fewest = MAX_FLANK_EDITS;
  while (true) {
    store<u8>(EDITS + index * ROW_BYTES + position, min(best, MAX_FLANK_EDITS));
    if (position >= side.first && position <= to) fewest = min(fewest, best);
    if (position == last) break;
    const code = inline.always(codeOfBase(load<u8>(bases + position - isRight)));
    const equal = code < 4 ? load<i32>(changetype<usize>(side) + 4 * code, BASE_BITS) : 0;
    const vertical = equal | falls;
    const horizontal = (((equal & rises) + rises) ^ rises) | equal;
    const more = falls | ~(horizontal | rises);
    const less = rises & horizontal;
    const previous = edits;
    edits += i32((more & top) != 0) - i32((less & top) != 0);
    best = code == side.optional ? min(edits, previous) : edits;
    rises = (less << 1) | ~(vertical | (more << 1));
    falls = (more << 1) & vertical;
    position += step;
  }
  return fewest;
}

/** Readies a read for `alignedScore`. Returns the fewest edits of its flanks. */
export function measureFlanks(bases: usize, length: i32): i32 {
  let fewest = 2 * MAX_FLANK_EDITS;
  for (let left = 0; left < 4; left += 2) {
    // A strand with no offsets has an empty range.
    if (sideAt(left).last < sideAt(left).first) continue;
    for (let side = left; side < left + 2; side++)
      store<u8>(FEWEST + side, measureSide(side, bases, length));
    fewest = min(fewest, <i32>load<u8>(FEWEST + left) + load<u8>(FEWEST + left + 1));
  }
  return fewest;
}

/**
 * The offset at which a read's left flank is exact, if every other start costs as many edits as it is
 * bases away, up to the most that a flank costs. Otherwise -1.
 */
export function plainStart(bases: usize, length: i32): i32 {
  const strand = i32(sideAt(0).last < sideAt(0).first);
  // With guides on both strands, no start is plain.
  if (!strand && sideAt(2).last >= sideAt(2).first) return -1;
  if (measureSide(2 * strand, bases, length) > 0) return -1;
  const left = sideAt(2 * strand);
  let start = left.first;
  while (sideEdits(2 * strand, start) > 0) start++;
  for (let at = left.first, to = min(left.last, length); at <= to; at++)
    if (sideEdits(2 * strand, at) < min(MAX_FLANK_EDITS, abs(at - start))) return -1;
  return shiftAt(strand, start) == 0 ? start : -1;
}

/** The distance of a guide from the read at `origin` of the planes, by trying every offset. */
export function distanceAnywhere(value: i32, origin: i32, starts: usize): i32 {
  const left = sideAt(2 * (value & 1));
  let distance = MAX_DISTANCE + 1;
  for (let at = left.first; at <= left.last; at++)
    if (shiftAt(value & 1, at) == 0)
      distance = min(distance, editsAround(value, origin + at, starts, distance - 1));
  return distance;
}

function sideEdits(index: i32, position: i32): i32 {
  return load<u8>(EDITS + index * ROW_BYTES + position);
}

/** The fewest edits between a guide and a stretch from `start`, with those of the right flank after it. */
function editsFrom(value: i32, bases: usize, length: i32, start: i32): i32 {
  const index = 2 * (value & 1) + 1;
  const right = sideAt(index);
  const size = guideLength(value);
  const low = guidePlane(value, 0);
  const high = guidePlane(value, 1);
  let rises = -1;
  let falls = 0;
  let edits = size;
  let fewest = NO_SCORE;
  // Each base beyond the guide's length is an edit, so the walk ends once those cannot pay.
  for (let at = start, to = min(right.last, length); at - start - size < fewest; at++) {
    if (at >= right.first && at <= to) fewest = min(fewest, edits + sideEdits(index, at));
    if (at >= to) break;
    const base = <i32>load<u8>(bases + at);
    const differs = (low ^ -(base & 1)) | (high ^ -((base >> 1) & 1));
    const equal = select(0, ~differs, base < KNOWN);
    const vertical = equal | falls;
    const horizontal = (((equal & rises) + rises) ^ rises) | equal;
    const more = falls | ~(horizontal | rises);
    const less = rises & horizontal;
    edits += ((more >>> (size - 1)) & 1) - ((less >>> (size - 1)) & 1);
    rises = (less << 1) | ~(vertical | (more << 1) | 1);
    falls = ((more << 1) | 1) & vertical;
  }
  return fewest;
}

/**
 * The score of a guide at some `distance`, or `NO_SCORE` if it is above `limit`. No start gives less
 * than the distance and its left flank's edits, so the starts with the best flank go first.
 */
export function alignedScore(
  value: i32,
  bases: usize,
  length: i32,
  distance: i32,
  limit: i32,
): i32 {
  const strand = value & 1;
  const left = sideAt(2 * strand);
  const least = distance + <i32>load<u8>(FEWEST + 2 * strand + 1);
  let score = limit + 1;
  for (let edits = 0; edits <= MAX_FLANK_EDITS; edits++) {
    for (let at = left.first, to = min(left.last, length); at <= to; at++) {
      if (edits + least >= score) break;
      if (sideEdits(2 * strand, at) != edits) continue;
      score = min(score, edits + shiftAt(strand, at) + editsFrom(value, bases, length, at));
    }
  }
  return score > limit ? NO_SCORE : score;
}
