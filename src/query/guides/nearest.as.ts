// Holds one read, measures guides against it, and keeps the nearest.
//
// Sequences are bit planes: bit i of the low and high planes are the two bits of base i. A guide is
// named by its value, guide * 2 + strand, and is three 32-bit words: low, high and length.

/** Positions this far before the read's start can be looked at; they are unknown bases. */
export const MARGIN = 32;
const PLANE_BYTES = 144;
const LOW = memory.data(3 * PLANE_BYTES, 16);
const HIGH = LOW + PLANE_BYTES;
const UNKNOWN = HIGH + PLANE_BYTES;
/** For each of seven diagonals and a spare: its mismatches, and how much of the guide it has used. */
const DIFFERENCES = memory.data(32, 16);
const FURTHEST = memory.data(32, 16);
const UNREACHED = -100;

let guides: usize = 0;
const FAR = 4;
/** The least distance so far, or FAR. */
let distance = FAR;
let nearest = 0;
let tied = false;

export function useGuides(address: usize): void {
  guides = address;
}

/** Takes base bytes, of which the first `needed` will be looked at. May read 15 bytes too many. */
export function loadRead(bases: usize, length: i32, needed: i32): void {
  store<i32>(UNKNOWN, -1);
  for (let at = 0; at < needed; at += 16) {
    const sixteen = v128.load(bases + at);
    const past = at + 16 <= length ? 0 : -1 << max(0, length - at);
    const place = (MARGIN + at) >> 3;
    store<u16>(LOW + place, i8x16.bitmask(i16x8.shl(sixteen, 7)));
    store<u16>(HIGH + place, i8x16.bitmask(i16x8.shl(sixteen, 6)));
    store<u16>(UNKNOWN + place, i8x16.bitmask(i8x16.lt_u(sixteen, i8x16.splat(4))) | past);
  }
  distance = FAR;
  tied = false;
}

/** guide << 2 | distance; or -1 if no guide is near enough, and -2 if two are equally near. */
export function outcome(): i32 {
  return distance == FAR ? -1 : tied ? -2 : (nearest << 2) | distance;
}

function planeAt(plane: usize, position: i32): i32 {
  return <i32>(load<u64>(plane + ((position + MARGIN) >> 3)) >> (position & 7));
}

export function lowAt(position: i32): i32 {
  return inline.always(planeAt(LOW, position));
}

export function highAt(position: i32): i32 {
  return inline.always(planeAt(HIGH, position));
}

export function unknownAt(position: i32): i32 {
  return inline.always(planeAt(UNKNOWN, position));
}

/** Bit i is set where base i of a guide differs from the read's base `position` + i. */
function differences(value: i32, position: i32): i32 {
  const guide = guides + 12 * value;
  const low = inline.always(lowAt(position)) ^ load<i32>(guide);
  const high = inline.always(highAt(position)) ^ load<i32>(guide, 4);
  return low | high | inline.always(unknownAt(position));
}

export function mismatches(value: i32, offset: i32): i32 {
  return popcnt(
    inline.always(differences(value, offset)) << (32 - load<i32>(guides + 12 * value, 8)),
  );
}

export function offer(value: i32, edits: i32): void {
  if (edits < distance) {
    distance = edits;
    nearest = value >> 1;
    tied = false;
  } else if (edits == distance && value >> 1 != nearest) {
    tied = true;
  }
}

/**
 * Tries the alignments of an inexact guide that touch the diagonal at `centre`. `starts` has a byte
 * for each position + MARGIN, set where a guide may start. This is Landau and Vishkin's method:
 * each round adds an edit to every diagonal, then slides along it while bases match.
 */
export function tryAlignment(value: i32, centre: i32, starts: usize, mostEdits: i32): void {
  if (load<bool>(starts + MARGIN + centre) && inline.always(mismatches(value, centre)) == 1) {
    offer(value, 1);
    return;
  }
  const radius = min(distance, mostEdits);
  const length = load<i32>(guides + 12 * value, 8);
  const end = 4 * (2 * radius + 1);
  for (let at = 0, diagonal = centre - radius; at < end; at += 4, diagonal++) {
    const differing = inline.always(differences(value, diagonal));
    store<i32>(DIFFERENCES + at, differing);
    store<i32>(
      FURTHEST + at,
      select(ctz(differing), UNREACHED, load<bool>(starts + MARGIN + diagonal)),
    );
  }
  store<i32>(FURTHEST + end, UNREACHED);
  for (let edits = 1; edits <= radius; edits++) {
    let most = 0;
    for (let at = 0, before = UNREACHED; at < end; at += 4) {
      const own = load<i32>(FURTHEST + at);
      const used = max(max(own, load<i32>(FURTHEST + at, 4)) + 1, before);
      const slid = used + ctz(load<u32>(DIFFERENCES + at) >> used);
      const reached = select(UNREACHED, slid, used < 0);
      store<i32>(FURTHEST + at, reached);
      most = max(most, reached);
      before = own;
    }
    if (most >= length) {
      offer(value, edits);
      return;
    }
  }
}
