// Turns hits, the codes of a group of reads that a band has, into outcomes. The work goes in passes
// over many hits, so that cache misses overlap and few branches depend on the data.
import { codeOf, entryAt, has, rankOf, valueAt } from './band.as';
import { MAX_DISTANCE } from './outcome';
import {
  editsAround,
  guideLength,
  highAt,
  lowAt,
  mismatches,
  PLACES,
  slotAt,
  unknownAt,
} from './planes.as';
import { LONGER, MARGIN, MORE } from './tables';

/** A hit is two words: the place where its guide would start; and its code, later its entry's number. */
const HITS_A_PASS = 1024;
/** A pass is run between one read's offsets or between reads, either of which adds fewer hits than this. */
const MOST_HITS = HITS_A_PASS + 1200;
export const HITS = memory.data(8 * MOST_HITS, 16);
export const HITS_FULL = HITS + 8 * HITS_A_PASS;
const KEPT = memory.data(8 * MOST_HITS, 16);

/** The half-length code at each place that an inexact search looks at. */
export const CODES = heap.alloc(4 * (PLACES + 2 * MARGIN)) + 4 * MARGIN;
/** For each slot, the address of its read's nearest guide so far, as guide << 3 | distance. */
export const nearest = new StaticArray<usize>(PLACES / 16);
/** In place of the guide, where two are equally near; and the distance of a read that has none. */
const TIED = -1 << 3;
export const FAR = MAX_DISTANCE + 1;

export function codeFromPlanes(place: i32, half: i32): i32 {
  return inline.always(codeOf(inline.always(lowAt(place)), inline.always(highAt(place)), half));
}

/** Appends a code to the hits if the band has it. */
export function note(hits: usize, present: usize, code: i32, place: i32): usize {
  store<i32>(hits, place);
  store<i32>(hits, code, 4);
  return hits + 8 * inline.always(has(present, code));
}

/**
 * False if a guide's other half is too many edits from the read at `place`. Cut it into one piece
 * more than the edits, going away from the half that was found: the first is in place, or the
 * second at most one base out, or the third at most two. `pieces` has the masks for those tests.
 */
function mayFit(other: i32, place: i32, pieces: usize): i32 {
  const codes = CODES + 4 * place;
  const guide = i32x4.splat(other);
  const far = v128.and(v128.xor(guide, v128.load(codes - 8)), v128.load(pieces));
  const near = v128.and(v128.xor(guide, v128.load(codes - 4)), v128.load(pieces, 16));
  const inPlace = v128.and(v128.xor(guide, v128.load(codes)), v128.load(pieces, 32));
  return i32(!i32x4.all_true(i32x4.min_u(i32x4.min_u(inPlace, near), far)));
}

function offer(place: i32, value: i32, edits: i32): void {
  const address = nearest[slotAt(place)];
  const known = load<i32>(address);
  const found = ((value >> 1) << 3) | edits;
  if (edits < (known & 7)) store<i32>(address, found);
  else if (edits == (known & 7) && found != known) store<i32>(address, TIED | edits);
}

function rankHits(band: usize, end: usize): void {
  for (let hit = HITS; hit < end; hit += 8)
    store<i32>(hit, inline.always(rankOf(band, load<i32>(hit, 4))), 4);
}

/** If more entries share a hit's code, appends a hit for the next of them. */
function follow(hits: usize, place: i32, rank: i32, entry: i32): usize {
  store<i32>(hits, place);
  store<i32>(hits, select(~entry, rank + 1, entry < 0), 4);
  // A negative entry has the bit MORE too.
  return hits + 8 * i32((entry & MORE) != 0);
}

/** Offers the kept guides that a read holds exactly. */
function compareKept(band: usize, end: usize, half: i32): void {
  for (let hit = KEPT; hit < end; hit += 8) {
    const place = load<i32>(hit);
    const value = inline.always(valueAt(band, load<i32>(hit, 4)));
    // The two codes prove the guide, unless it goes on past them or the read has an N.
    const isLonger = inline.always(entryAt(band, load<i32>(hit, 4))) & LONGER;
    const unsure = isLonger | (inline.always(unknownAt(place)) << (32 - 2 * half));
    if (!unsure || mismatches(value, place) == 0) inline.always(offer(place, value, 0));
  }
}

function alignKept(band: usize, end: usize, starts: usize, level: i32): void {
  let lengths = 0;
  for (let hit = KEPT; hit < end; hit += 8)
    store<i32>(hit, inline.always(valueAt(band, load<i32>(hit, 4))), 4);
  // This draws the guides into the cache; the store keeps it from being optimised away.
  for (let hit = KEPT; hit < end; hit += 8) lengths += guideLength(load<i32>(hit, 4));
  store<i32>(end, lengths);
  for (let hit = KEPT; hit < end; hit += 8) {
    const edits = editsAround(load<i32>(hit, 4), load<i32>(hit), starts, level);
    if (edits <= level) inline.always(offer(load<i32>(hit), load<i32>(hit, 4), edits));
  }
}

/**
 * Offers the guides of the hits that are within `level` edits, of which their other half may have
 * `spare`. `toOther` is from a hit's place to that half. At level 0 the band is a left one.
 */
export function tryHits(
  band: usize,
  end: usize,
  starts: usize,
  level: i32,
  spare: i32,
  toOther: i32,
): void {
  const pieces = band + 16 + 48 * (spare - 1);
  rankHits(band, end);
  while (end > HITS) {
    let kept = KEPT;
    let next = HITS;
    for (let hit = HITS; hit < end; hit += 8) {
      const place = load<i32>(hit);
      const rank = load<i32>(hit, 4);
      const entry = inline.always(entryAt(band, rank));
      store<u64>(kept, load<u64>(hit));
      const fits =
        level == 0
          ? i32(
              (entry & ~(MORE | LONGER)) == inline.always(codeFromPlanes(place + toOther, toOther)),
            )
          : i32(entry >= 0) & inline.always(mayFit(entry, place + toOther, pieces));
      kept += 8 * fits;
      next = inline.always(follow(next, place, rank, entry));
    }
    if (level == 0) compareKept(band, kept, toOther);
    else alignKept(band, kept, starts, level);
    end = next;
  }
}
