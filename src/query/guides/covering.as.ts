// The search that equals trying every guide. Each guide has two covering bands, the left and right
// halves of its start. Of up to three edits, one half has at most one. So a guide has, at
//   0 edits: its left half exact;
//   1 edit:  either half exact;
//   2 edits: that, or one edit in its left half;
//   3 edits: that, or one edit in its right half.
// Each level runs only for the reads that could have a better guide there.
// Plans are laid out in tables.ts.
import { entryAt, firstOfRun, rankOf, valueAt } from './band.as';
import { hasFlanks } from './flanks.as';
import { codeFromPlanes, CODES, HITS, HITS_FULL, addHit, tryHits } from './hits.as';
import {
  endOfTies,
  Nearest,
  nearest,
  NEAREST_BYTES,
  outcomeOf,
  pinnedOffset,
  startRead,
  startSearch,
  unmatchedScore,
} from './nearest.as';
import { MAX_DISTANCE, UNMATCHED } from './outcome';
import { bitOf, guideLength, loadRead, mismatches } from './planes.as';
import { LONGER, MORE } from './tables';

export { useFlanks } from './flanks.as';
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

/** Tries the guides whose left (part 0) or right half is one edit from a read, within `radius` of an offset. */
function tryNeighbours(plan: Plan, slots: i32, part: i32, radius: i32, level: i32): void {
  const half = plan.half;
  const band = part == 0 ? plan.left : plan.right;
  const list = plan.within(radius);
  const last = lastOf(list);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    const pinned = pinnedOffset(changetype<Nearest>(nearest[slot]));
    for (let at = list + 4; at <= last; at += 4) {
      if (pinned >= 0 && abs(load<i32>(at) - pinned) > radius) continue;
      const bit = bitOf(slot, load<i32>(at));
      // After an indel in the left half, the rest of the guide lies one diagonal over.
      hits = addNeighbourHits(hits, load<usize>(band), bit + part * half, bit, 1 - part, half);
      if (hits < HITS_FULL) continue;
      tryHits(band, hits, plan.starts, level, level - 1, half - part * half);
      hits = HITS;
    }
  }
  tryHits(band, hits, plan.starts, level, level - 1, half - part * half);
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
  if (level == 2) tryNeighbours(plan, slots, 0, 0, maxEdits);
  if (level == 3) tryNeighbours(plan, slots, 1, 2, level);
}

/** Where the results of `matchReads` go. */
@unmanaged
class Results {
  /** Room for each read's `Nearest`. */
  reads: usize;
  /** For each read a word, a byte and a byte. */
  outcomes: usize;
  scores: usize;
  distances: usize;
  ties: usize;
  tiesBytes: i32;
}

function searchLevel(
  first: usize,
  end: usize,
  slots: i32,
  plans: usize,
  plansEnd: usize,
  level: i32,
  deepest: i32,
): void {
  for (let read = first; read < end;) {
    let filled = 0;
    for (; read < end && filled < slots; read += NEAREST_BYTES) {
      nearest[filled] = read;
      filled += i32(<i32>changetype<Nearest>(read).reach >= level);
    }
    for (let slot = 0; slot < filled; slot++) {
      const own = changetype<Nearest>(nearest[slot]);
      const bases = own.bases;
      const length = <i32>own.length;
      inline.always(loadRead(slot, bases, length));
    }
    for (let plan = plans; plan < plansEnd; plan += PLAN_BYTES) {
      if (level == 0) findExact(changetype<Plan>(plan), filled);
      else findInexact(changetype<Plan>(plan), filled, level, deepest);
    }
  }
}

/**
 * Matches `count` reads and writes their results. The reads are those numbered in the list `only`,
 * or else the first; each is `step` reads on from the last. `slots` is how many fit in the planes.
 * Returns the end of the ties.
 */
export function matchReads(
  bases: usize,
  offsets: usize,
  step: i32,
  only: usize,
  count: i32,
  slots: i32,
  plans: usize,
  plansEnd: usize,
  maxDistance: i32,
  resultsAddress: usize,
): usize {
  const results = changetype<Results>(resultsAddress);
  const reads = results.reads;
  startSearch(maxDistance, results.ties, results.tiesBytes);
  for (let i = 0; i < count; i++) {
    const entry = offsets + 4 * step * (only ? load<i32>(only + 4 * i) : i);
    const from = load<i32>(entry);
    const read = changetype<Nearest>(reads + NEAREST_BYTES * i);
    inline.always(startRead(read, bases + from, load<i32>(entry, 4) - from));
  }
  // Between flanks, a guide that is too far to be counted can still beat a nearer one.
  const deepest = hasFlanks() ? MAX_DISTANCE : maxDistance;
  for (let level = 0; level <= deepest; level++)
    searchLevel(reads, reads + NEAREST_BYTES * count, slots, plans, plansEnd, level, deepest);
  for (let i = 0; i < count; i++) {
    const read = changetype<Nearest>(reads + NEAREST_BYTES * i);
    const outcome = inline.always(outcomeOf(read));
    store<i32>(results.outcomes + 4 * i, outcome);
    store<u8>(results.scores + i, outcome == UNMATCHED ? unmatchedScore(read) : <i32>read.score);
    store<u8>(results.distances + i, read.outcome & 3);
  }
  return endOfTies();
}

/**
 * Appends the start and the end of each guide of a band that the first slot's read holds with at
 * most `allowed` mismatches, up to `outEnd`. `toHalf` is where the band's half lies in its guides.
 */
export function sightGuides(
  band: usize,
  half: i32,
  toHalf: i32,
  length: i32,
  allowed: i32,
  out: usize,
  outEnd: usize,
): usize {
  const present = load<usize>(band);
  let hits = HITS;
  for (let bit = 0; bit + 2 * half <= length; bit++)
    hits = inline.always(
      addHit(hits, present, inline.always(codeFromPlanes(bit + toHalf, half)), bit),
    );
  for (let hit = HITS; hit < hits; hit += 8) {
    const bit = load<i32>(hit);
    const other = inline.always(codeFromPlanes(bit + half - toHalf, half));
    let rank = inline.always(firstOfRun(band, inline.always(rankOf(band, load<i32>(hit, 4)))));
    for (let entry = MORE; entry & MORE && out < outEnd; rank++) {
      entry = inline.always(entryAt(band, rank));
      // A guide with both halves exact is left to the left band.
      const bothExact = (entry & ~(MORE | LONGER)) == other;
      if (bothExact ? toHalf > 0 : allowed == 0) continue;
      const value = valueAt(band, rank);
      if (mismatches(value, bit) > allowed) continue;
      store<i32>(out, bit);
      store<i32>(out, bit + guideLength(value), 4);
      out += 8;
    }
  }
  return out;
}
