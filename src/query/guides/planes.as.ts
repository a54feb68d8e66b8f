// A group of reads as bit planes, and the distance of a guide from one of them.
//
// Bit i of the low and high planes are the two bits of base i. The planes hold the same stretch of
// each read, one read after another, and a place is the number of a bit. A guide is named by its
// value, guide * 2 + strand, and is three 32-bit words: low, high and length.
import { KNOWN } from '../../seq/bases';
import { MAX_DISTANCE } from './outcome';
import { MARGIN } from './tables';

export const PLACES = 1 << 14;
const PLANE_BYTES = (PLACES + 8 * MARGIN) / 8;
const LOW = memory.data(3 * PLANE_BYTES, 16) + MARGIN / 8;
const HIGH = LOW + PLANE_BYTES;
const UNKNOWN = HIGH + PLANE_BYTES;

let guides: usize = 0;
/** The stretch: its first position in a read, its length, and the bits of a place within it. */
let first = 0;
let length = 0;
let shift = 0;

export function useGuides(address: usize): void {
  guides = address;
}

/** Takes positions [from, to) of each read, which may start before it. Returns how many reads fit. */
export function useStretch(from: i32, to: i32): i32 {
  first = from;
  length = to - from;
  shift = 32 - clz(max(16, length) - 1);
  return PLACES >> shift;
}

export function placeOf(slot: i32, position: i32): i32 {
  return (slot << shift) + position - first;
}

export function slotAt(place: i32): i32 {
  return place >> shift;
}

/** Puts a read's base bytes in a slot. Those past its end are unknown. */
export function loadRead(slot: i32, bases: usize, readLength: i32): void {
  const known = i8x16.splat(<i8>KNOWN);
  for (let at = first, end = at + length, out = slot << (shift - 3); at < end; at += 16, out += 2) {
    const sixteen = v128.load(bases + at);
    const past = -1 << min(16, max(0, readLength - at));
    store<u16>(out, i8x16.bitmask(i16x8.shl(sixteen, 7)), LOW);
    store<u16>(out, i8x16.bitmask(i16x8.shl(sixteen, 6)), HIGH);
    store<u16>(out, i8x16.bitmask(i8x16.lt_u(sixteen, known)) | past, UNKNOWN);
  }
}

/** At least 57 bits of a plane. */
function planeAt(plane: usize, place: i32): u64 {
  return load<u64>(plane + (place >> 3)) >> (place & 7);
}

export function lowAt(place: i32): i32 {
  return <i32>inline.always(planeAt(LOW, place));
}

export function highAt(place: i32): i32 {
  return <i32>inline.always(planeAt(HIGH, place));
}

export function unknownAt(place: i32): i32 {
  return <i32>inline.always(planeAt(UNKNOWN, place));
}

export function guideLength(value: i32): i32 {
  return load<i32>(guides + 12 * value, 8);
}

export function mismatches(value: i32, place: i32): i32 {
  const guide = guides + 12 * value;
  const low = lowAt(place) ^ load<i32>(guide);
  const high = highAt(place) ^ load<i32>(guide, 4);
  return popcnt((low | high | unknownAt(place)) << (32 - guideLength(value)));
}

/** Lane i has 32 bits of a plane from `place` + i on. */
function fourDiagonals(plane: usize, place: i32): v128 {
  const bits = inline.always(planeAt(plane, place));
  const pair = i64x2.replace_lane(i64x2.splat(bits), 1, bits >> 1);
  return i32x4.shuffle(pair, i64x2.shr_u(pair, 2), 0, 2, 4, 6);
}

/** On four diagonals, a bit for each base of a guide that matches. */
function matchesOf(guide: usize, place: i32): v128 {
  const low = v128.xor(inline.always(fourDiagonals(LOW, place)), v128.load32_splat(guide));
  const high = v128.xor(inline.always(fourDiagonals(HIGH, place)), v128.load32_splat(guide, 4));
  return v128.not(v128.or(v128.or(low, high), inline.always(fourDiagonals(UNKNOWN, place))));
}

/** Extends each live lane's used bases, a run of low bits, while bases match. */
function slide(used: v128, matches: v128, live: v128): v128 {
  const passable = v128.or(used, matches);
  return v128.and(v128.andnot(passable, i32x4.add(passable, i32x4.splat(1))), live);
}

/** Each live lane's used bases, and one more. */
function oneMore(used: v128, live: v128): v128 {
  return i32x4.sub(i32x4.shl(used, 1), live);
}

/**
 * The least edits of a guide's alignments near the diagonal at `centre`, or more than `most`.
 * `starts` has a byte for each position + MARGIN, set where a guide may start. This is Landau and
 * Vishkin's method, with a diagonal in each of eight lanes: each round adds an edit to every
 * diagonal, then slides along it.
 */
export function editsAround(value: i32, centre: i32, starts: usize, most: i32): i32 {
  const zero = i32x4.splat(0);
  const place = centre - MAX_DISTANCE;
  const whole = i32x4.splat(<i32>((<u32>-1) >> (32 - guideLength(value))));
  const lowMatches = inline.always(matchesOf(guides + 12 * value, place));
  const highMatches = inline.always(matchesOf(guides + 12 * value, place + 4));
  const flags = v128.load8x8_s(starts + MARGIN + place - inline.always(placeOf(slotAt(centre), 0)));
  let lowLive = i32x4.neg(i32x4.extend_low_i16x8_s(flags));
  let highLive = i32x4.neg(i32x4.extend_high_i16x8_s(flags));
  let low = zero;
  let high = zero;
  let edits = 0;
  for (; edits <= most; edits++) {
    low = inline.always(slide(low, lowMatches, lowLive));
    high = inline.always(slide(high, highMatches, highLive));
    if (v128.any_true(i32x4.ge_u(i32x4.max_u(low, high), whole))) break;
    // A substitution stays on its diagonal, a deletion comes from the next, an insertion from the last.
    const lowAhead = inline.always(oneMore(low, lowLive));
    const highAhead = inline.always(oneMore(high, highLive));
    const lowFed = v128.or(lowAhead, i32x4.shuffle(lowAhead, highAhead, 1, 2, 3, 4));
    const highFed = v128.or(highAhead, i32x4.shuffle(highAhead, zero, 1, 2, 3, 4));
    high = v128.or(highFed, i32x4.shuffle(low, high, 3, 4, 5, 6));
    low = v128.or(lowFed, i32x4.shuffle(zero, low, 3, 4, 5, 6));
    const highWoken = v128.or(i32x4.shuffle(lowLive, highLive, 3, 4, 5, 6), i32x4.ne(high, zero));
    lowLive = v128.or(i32x4.shuffle(zero, lowLive, 3, 4, 5, 6), i32x4.ne(low, zero));
    highLive = highWoken;
  }
  return edits;
}
