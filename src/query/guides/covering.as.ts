// The search that equals trying every guide. Each guide has two covering bands, the left and right
// halves of its start. Of up to three edits, one half has at most one. So a guide has, at
//   0 edits: its left half exact;
//   1 edit:  either half exact;
//   2 edits: that, or one edit in its left half;
//   3 edits: that, or one edit in its right half.
// Each level runs only for the reads that have no nearer guide. Plans are laid out in tables.ts.
import { entryAt, firstOfRun, has, rankOf, valueAt } from './band.as';
import {
  codeFromPlanes,
  CODES,
  HITS,
  HITS_FULL,
  addHit,
  NO_GUIDE,
  nearest,
  tryHits,
} from './hits.as';
import { AMBIGUOUS, UNMATCHED } from './outcome';
import { loadRead, mismatches, bitOf } from './planes.as';
import { MORE } from './tables';

export {
  editsAround,
  highAt,
  loadRead,
  lowAt,
  mismatches,
  useGuides,
  useStretch,
} from './planes.as';

@unmanaged
class Plan {
  half: i32;
  left: usize;
  right: usize;
  starts: usize;
  /** The first of the four lists, which is that of the offsets themselves. */
  offsets: usize;

  within(radius: i32): usize {
    return load<usize>(changetype<usize>(this) + 4 * radius, offsetof<Plan>('offsets'));
  }
}

const PLAN_BYTES = 32;

function lastOf(list: usize): usize {
  return list + 4 * load<i32>(list);
}

function codeAt(bit: i32): i32 {
  return load<i32>(CODES + 4 * bit);
}

function findExact(plan: Plan, slots: i32): void {
  const half = plan.half;
  const band = plan.left;
  const present = load<usize>(band);
  const last = lastOf(plan.offsets);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    for (let at = plan.offsets + 4, origin = bitOf(slot, 0); at <= last; at += 4) {
      const bit = origin + load<i32>(at);
      hits = inline.always(addHit(hits, present, inline.always(codeFromPlanes(bit, half)), bit));
    }
    if (hits < HITS_FULL && slot + 1 < slots) continue;
    // Inlined, its tests of the level fold away.
    inline.always(tryHits(band, hits, 0, 0, 0, half));
    hits = HITS;
  }
}

/** Tries the guides whose left (part 0) or right half a read has, at each offset of a list. */
function tryHalves(plan: Plan, slots: i32, part: i32, list: usize, level: i32): void {
  const band = part == 0 ? plan.left : plan.right;
  const present = load<usize>(band);
  const toHalf = part * plan.half;
  const last = lastOf(list);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    for (let at = list + 4, origin = bitOf(slot, 0); at <= last; at += 4) {
      const bit = origin + load<i32>(at);
      hits = inline.always(addHit(hits, present, codeAt(bit + toHalf), bit));
    }
    if (hits < HITS_FULL && slot + 1 < slots) continue;
    tryHits(band, hits, plan.starts, level, level, plan.half - toHalf);
    hits = HITS;
  }
}

/**
 * Adds a hit for every half that is one edit from the read's bases at `from`. An indel moves the
 * start of the guide by `indelShift`.
 */
function addNeighbourHits(
  hits: usize,
  present: usize,
  from: i32,
  bit: i32,
  indelShift: i32,
  half: i32,
): usize {
  const code = codeAt(from);
  const shiftedLeft = codeAt(from + 1);
  const shiftedRight = codeAt(from - 1);
  for (let low = 1, high = 1 << half; low < 1 << half; low <<= 1, high <<= 1) {
    const both = low | high;
    const before = both - 1 - (1 << half);
    hits = inline.always(addHit(hits, present, code ^ low, bit));
    hits = inline.always(addHit(hits, present, code ^ high, bit));
    hits = inline.always(addHit(hits, present, code ^ both, bit));
    // An insertion or a deletion in the read. A deleted base equal to the next one is not tried,
    // since that gives the same half as a deletion one position on.
    hits = inline.always(
      addHit(hits, present, (code & before) | (shiftedLeft & ~before), bit + indelShift),
    );
    const doubled = (code & (before | both)) | (shiftedRight & ~(before | both));
    hits = inline.always(addHit(hits, present, doubled ^ low, bit - indelShift));
    hits = inline.always(addHit(hits, present, doubled ^ high, bit - indelShift));
    hits = inline.always(addHit(hits, present, doubled ^ both, bit - indelShift));
  }
  return inline.always(addHit(hits, present, code, bit - indelShift));
}

/** Tries the guides whose left (part 0) or right half is one edit from a read, at each offset of a list. */
function tryNeighbours(plan: Plan, slots: i32, part: i32, list: usize, level: i32): void {
  const half = plan.half;
  const band = part == 0 ? plan.left : plan.right;
  const last = lastOf(list);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    for (let at = list + 4; at <= last; at += 4) {
      const bit = bitOf(slot, load<i32>(at));
      // After an indel in the left half, the rest of the guide lies one diagonal over.
      hits = addNeighbourHits(hits, load<usize>(band), bit + part * half, bit, 1 - part, half);
      if (hits < HITS_FULL && (at < last || slot + 1 < slots)) continue;
      tryHits(band, hits, plan.starts, level, level - 1, half - part * half);
      hits = HITS;
    }
  }
}

function findInexact(plan: Plan, slots: i32, level: i32, maxDistance: i32): void {
  const half = plan.half;
  // The left halves' neighbours are the same at both levels that try them, so they are tried once.
  const maxEdits = level == 2 ? maxDistance : level;
  const from = load<i32>(plan.offsets, 4) - maxEdits - 2;
  const to = load<i32>(lastOf(plan.offsets)) + half + maxEdits + 2;
  for (let slot = 0; slot < slots; slot++) {
    for (let bit = bitOf(slot, from), last = bitOf(slot, to); bit <= last; bit++)
      store<i32>(CODES + 4 * bit, inline.always(codeFromPlanes(bit, half)));
  }
  tryHalves(plan, slots, 0, plan.offsets, level);
  tryHalves(plan, slots, 1, plan.within(level), level);
  if (level == 2) tryNeighbours(plan, slots, 0, plan.offsets, maxEdits);
  if (level == 3) tryNeighbours(plan, slots, 1, plan.within(2), level);
}

function outcomeOf(found: i32): i32 {
  return found == NO_GUIDE ? UNMATCHED : found < 0 ? AMBIGUOUS : ((found >> 3) << 2) | (found & 3);
}

/**
 * Matches `count` reads, each `step` reads on from the last, and writes their outcomes. `slots` is
 * how many fit in the planes.
 */
export function matchReads(
  bases: usize,
  offsets: usize,
  step: i32,
  count: i32,
  slots: i32,
  plans: usize,
  plansEnd: usize,
  maxDistance: i32,
  out: usize,
): void {
  for (let at = out; at < out + 4 * count; at += 4) store<i32>(at, NO_GUIDE);
  for (let level = 0; level <= maxDistance; level++) {
    for (let read = 0; read < count;) {
      let filled = 0;
      for (; read < count && filled < slots; read++) {
        nearest[filled] = out + 4 * read;
        filled += i32((load<i32>(out + 4 * read) & 7) >= level);
      }
      for (let slot = 0; slot < filled; slot++) {
        const entry = offsets + <usize>step * (nearest[slot] - out);
        const from = load<i32>(entry);
        inline.always(loadRead(slot, bases + from, load<i32>(entry, 4) - from));
      }
      for (let plan = plans; plan < plansEnd; plan += PLAN_BYTES) {
        if (level == 0) findExact(changetype<Plan>(plan), filled);
        else findInexact(changetype<Plan>(plan), filled, level, maxDistance);
      }
    }
  }
  for (let at = out; at < out + 4 * count; at += 4) store<i32>(at, outcomeOf(load<i32>(at)));
}

/** The fewest mismatches between a read at `bit` and the guides that share a half with it. */
export function fewestMismatches(band: usize, half: i32, toHalf: i32, bit: i32): i32 {
  const code = codeFromPlanes(bit + toHalf, half);
  let fewest = 32;
  if (!has(load<usize>(band), code)) return fewest;
  for (let rank = firstOfRun(band, rankOf(band, code)), entry = MORE; entry & MORE; rank++) {
    entry = entryAt(band, rank);
    fewest = min(fewest, mismatches(valueAt(band, rank), bit));
  }
  return fewest;
}
