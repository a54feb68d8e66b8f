// A group of reads as bit planes, and the distance of a guide from one of them.
//
// Bit i of the low and high planes are the two bits of base i. The planes hold the same stretch of
// each read, one read after another, each in its own slot. A `bit` is an index into the planes, so
// it stands for one position of one read. A guide is named by its value, guide * 2 + strand, and is
// three 32-bit words: low, high and length.
import { KNOWN } from '../../seq/bases';
import { MAX_DISTANCE } from './outcome';
import { MARGIN } from './tables';

export const PLANE_BITS = 1 << 14;
const PLANE_BYTES = (PLANE_BITS + 8 * MARGIN) / 8;
const LOW = memory.data(3 * PLANE_BYTES, 16) + MARGIN / 8;
const HIGH = LOW + PLANE_BYTES;
const UNKNOWN = HIGH + PLANE_BYTES;

let guides: usize = 0;
/** The stretch: its first position in a read, its length, and the log2 of the size of a slot. */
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
  return PLANE_BITS >> shift;
}

export function bitOf(slot: i32, position: i32): i32 {
  return (slot << shift) + position - first;
}

export function slotAt(bit: i32): i32 {
  return bit >> shift;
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
function planeAt(plane: usize, bit: i32): u64 {
  return load<u64>(plane + (bit >> 3)) >> (bit & 7);
}

export function lowAt(bit: i32): i32 {
  return <i32>inline.always(planeAt(LOW, bit));
}

export function highAt(bit: i32): i32 {
  return <i32>inline.always(planeAt(HIGH, bit));
}

export function unknownAt(bit: i32): i32 {
  return <i32>inline.always(planeAt(UNKNOWN, bit));
}

export function guideLength(value: i32): i32 {
  return load<i32>(guides + 12 * value, 8);
}

/** A guide's low (0) or high (1) bits. */
export function guidePlane(value: i32, plane: i32): i32 {
  return load<i32>(guides + 12 * value + 4 * plane);
}

/** A bit for each base of a guide that differs from the read at `bit`, and any bits beyond them. */
function differences(value: i32, bit: i32): i32 {
  const guide = guides + 12 * value;
  const low = lowAt(bit) ^ load<i32>(guide);
  const high = highAt(bit) ^ load<i32>(guide, 4);
  return low | high | unknownAt(bit);
}

export function mismatches(value: i32, bit: i32): i32 {
  return popcnt(inline.always(differences(value, bit)) << (32 - guideLength(value)));
}

/** Whether the read from `bit` on is a guide with one base inserted (`gain` 1) or deleted (-1). */
export function hasOneIndel(value: i32, bit: i32, gain: i32): bool {
  const size = guideLength(value);
  const head = ctz(inline.always(differences(value, bit)));
  const tail = clz(inline.always(differences(value, bit + gain)) << (32 - size));
  return head + tail >= size + min(0, gain);
}

/** Lane i has 32 bits of a plane from `bit` + i on. */
function fourDiagonals(plane: usize, bit: i32): v128 {
  const bits = inline.always(planeAt(plane, bit));
  const pair = i64x2.replace_lane(i64x2.splat(bits), 1, bits >> 1);
  return i32x4.shuffle(pair, i64x2.shr_u(pair, 2), 0, 2, 4, 6);
}

/** On four diagonals, a bit for each base of a guide that matches. */
function matchesOf(guide: usize, bit: i32): v128 {
  const low = v128.xor(inline.always(fourDiagonals(LOW, bit)), v128.load32_splat(guide));
  const high = v128.xor(inline.always(fourDiagonals(HIGH, bit)), v128.load32_splat(guide, 4));
  return v128.not(v128.or(v128.or(low, high), inline.always(fourDiagonals(UNKNOWN, bit))));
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
 * The least edits of a guide's alignments near the diagonal at `centre`, or more than `maxEdits`.
 * `starts` has a byte for each position + MARGIN, set where a guide may start. This is Landau and
 * Vishkin's method, with a diagonal in each of eight lanes: each round adds an edit to every
 * diagonal, then slides along it.
 */
export function editsAround(value: i32, centre: i32, starts: usize, maxEdits: i32): i32 {
  const zero = i32x4.splat(0);
  const bit = centre - MAX_DISTANCE;
  const whole = i32x4.splat(<i32>((<u32>-1) >> (32 - guideLength(value))));
  const lowMatches = inline.always(matchesOf(guides + 12 * value, bit));
  const highMatches = inline.always(matchesOf(guides + 12 * value, bit + 4));
  const flags = v128.load8x8_s(starts + MARGIN + bit - inline.always(bitOf(slotAt(centre), 0)));
  let lowLive = i32x4.neg(i32x4.extend_low_i16x8_s(flags));
  let highLive = i32x4.neg(i32x4.extend_high_i16x8_s(flags));
  let low = zero;
  let high = zero;
  let edits = 0;
  for (; edits <= maxEdits; edits++) {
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
