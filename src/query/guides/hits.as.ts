// Turns hits into outcomes. A hit is a stretch of a read that equals one half of some guide. The
// work goes in passes over many hits, so that cache misses overlap and few branches depend on the
// data.
import { codeOf, entryAt, has, rankOf, valueAt } from './band.as';
import { distanceAnywhere, hasFlanks } from './flanks.as';
import { keepIfNearest } from './nearest.as';
import { MAX_DISTANCE } from './outcome';
import {
  bitOf,
  editsAround,
  guideLength,
  highAt,
  lowAt,
  mismatches,
  PLANE_BITS,
  slotAt,
  unknownAt,
} from './planes.as';
import { LONGER, MARGIN, MORE } from './tables';

/**
 * A hit is two words. The first is the bit of the planes where its guide would start. The second is
 * the code of the half, which `rankHits` replaces with the number of its entry.
 */
const HITS_PER_PASS = 1024;
/**
 * The buffer is checked only after each read or offset, so it has room for all that one of those
 * can add.
 */
const MAX_HITS = HITS_PER_PASS + 1200;
export const HITS = memory.data(8 * MAX_HITS, 16);
export const HITS_FULL = HITS + 8 * HITS_PER_PASS;
const KEPT = memory.data(8 * MAX_HITS, 16);

/** For each bit that an inexact search looks at, the code of the half that starts there. */
export const CODES = heap.alloc(4 * (PLANE_BITS + 2 * MARGIN)) + 4 * MARGIN;

export function codeFromPlanes(bit: i32, half: i32): i32 {
  return inline.always(codeOf(inline.always(lowAt(bit)), inline.always(highAt(bit)), half));
}

/** Appends a code to the hits if the band has it. */
export function addHit(hits: usize, present: usize, code: i32, bit: i32): usize {
  store<i32>(hits, bit);
  store<i32>(hits, code, 4);
  return hits + 8 * inline.always(has(present, code));
}

/**
 * A pigeonhole filter: false if a guide's other half is too many edits from the read at `bit`. That
 * half is cut into one piece more than the edits allowed, counting away from the half that was
 * found. Then the first piece must match unshifted, or the second shifted by at most one base, or
 * the third by at most two. `pieces` has the masks for those tests.
 */
function otherHalfMayMatch(other: i32, bit: i32, pieces: usize): i32 {
  const codes = CODES + 4 * bit;
  const guide = i32x4.splat(other);
  const far = v128.and(v128.xor(guide, v128.load(codes - 8)), v128.load(pieces));
  const near = v128.and(v128.xor(guide, v128.load(codes - 4)), v128.load(pieces, 16));
  const inPlace = v128.and(v128.xor(guide, v128.load(codes)), v128.load(pieces, 32));
  return i32(!i32x4.all_true(i32x4.min_u(i32x4.min_u(inPlace, near), far)));
}

function rankHits(band: usize, end: usize): void {
  for (let hit = HITS; hit < end; hit += 8)
    store<i32>(hit, inline.always(rankOf(band, load<i32>(hit, 4))), 4);
}

/** If more entries share a hit's code, appends a hit for the next of them. */
function addNextEntry(hits: usize, bit: i32, rank: i32, entry: i32): usize {
  store<i32>(hits, bit);
  store<i32>(hits, select(~entry, rank + 1, entry < 0), 4);
  // A negative entry has the bit MORE too.
  return hits + 8 * i32((entry & MORE) != 0);
}

/** Records the kept guides that a read holds exactly. */
function compareKept(band: usize, end: usize, half: i32): void {
  for (let hit = KEPT; hit < end; hit += 8) {
    const rank = load<i32>(hit, 4);
    const isLonger = inline.always(entryAt(band, rank)) & LONGER;
    store<i32>(hit, inline.always(valueAt(band, rank)) | isLonger, 4);
  }
  for (let hit = KEPT; hit < end; hit += 8) {
    const bit = load<i32>(hit);
    const value = load<i32>(hit, 4) & ~LONGER;
    // The two codes prove the guide, unless it goes on past them or the read has an N.
    const isLonger = load<i32>(hit, 4) & LONGER;
    const needsCheck = isLonger | (inline.always(unknownAt(bit)) << (32 - 2 * half));
    if (needsCheck && mismatches(value, bit) > 0) continue;
    // Looking up a guide's length would miss the cache.
    inline.always(keepIfNearest(bit, value, isLonger ? guideLength(value) : 2 * half, 0, true));
  }
}

/** Aligns the kept guides to their reads, and records those within `level` edits. */
function alignKept(band: usize, end: usize, starts: usize, level: i32): void {
  let lengths = 0;
  for (let hit = KEPT; hit < end; hit += 8)
    store<i32>(hit, inline.always(valueAt(band, load<i32>(hit, 4))), 4);
  // This draws the guides into the cache; the store keeps it from being optimised away.
  for (let hit = KEPT; hit < end; hit += 8) lengths += guideLength(load<i32>(hit, 4));
  store<i32>(end, lengths);
  for (let hit = KEPT; hit < end; hit += 8) {
    const bit = load<i32>(hit);
    const value = load<i32>(hit, 4);
    let edits = editsAround(value, bit, starts, level);
    if (edits > level) continue;
    // A search from a pinned offset can miss that a repetitive guide is nearer at another.
    if (edits == MAX_DISTANCE && hasFlanks())
      edits = distanceAnywhere(value, bitOf(slotAt(bit), 0), starts);
    const isStraight = inline.always(mismatches(value, bit)) == edits;
    inline.always(keepIfNearest(bit, value, guideLength(value), edits, isStraight));
  }
}

/**
 * Records the guides of the hits that are within `level` edits, of which `otherHalfEdits` may lie
 * in the half that was not looked up. `toOther` is the distance from a hit to that half. At level 0
 * the band is a left one.
 */
export function tryHits(
  band: usize,
  end: usize,
  starts: usize,
  level: i32,
  otherHalfEdits: i32,
  toOther: i32,
): void {
  const pieces = band + 16 + 48 * (otherHalfEdits - 1);
  rankHits(band, end);
  while (end > HITS) {
    let kept = KEPT;
    let next = HITS;
    for (let hit = HITS; hit < end; hit += 8) {
      const bit = load<i32>(hit);
      const rank = load<i32>(hit, 4);
      const entry = inline.always(entryAt(band, rank));
      store<u64>(kept, load<u64>(hit));
      const fits =
        level == 0
          ? i32((entry & ~(MORE | LONGER)) == inline.always(codeFromPlanes(bit + toOther, toOther)))
          : i32(entry >= 0) & inline.always(otherHalfMayMatch(entry, bit + toOther, pieces));
      kept += 8 * fits;
      next = inline.always(addNextEntry(next, bit, rank, entry));
    }
    if (level == 0) compareKept(band, kept, toOther);
    else alignKept(band, kept, starts, level);
    end = next;
  }
}
