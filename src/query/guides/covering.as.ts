// The search that equals trying every guide. Each guide has two covering bands, the left and right
// halves of its start. Of up to three edits, one half has at most one. So a guide has, at
//   0 edits: its left half exact;
//   1 edit:  either half exact;
//   2 edits: that, or one edit in its left half;
//   3 edits: that, or one edit in its right half.
// Each level runs only for the reads that have no nearer guide. Plans are laid out in tables.ts.
import { entryAt, firstOfRun, has, rankOf, valueAt } from './band.as';
import { codeFromPlanes, CODES, HITS, HITS_FULL, note, FAR, nearest, tryHits } from './hits.as';
import { AMBIGUOUS, UNMATCHED } from './outcome';
import { loadRead, mismatches, placeOf } from './planes.as';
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

function codeAt(place: i32): i32 {
  return load<i32>(CODES + 4 * place);
}

function findExact(plan: Plan, slots: i32): void {
  const half = plan.half;
  const band = plan.left;
  const present = load<usize>(band);
  const last = lastOf(plan.offsets);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    for (let at = plan.offsets + 4, origin = placeOf(slot, 0); at <= last; at += 4) {
      const place = origin + load<i32>(at);
      hits = inline.always(note(hits, present, inline.always(codeFromPlanes(place, half)), place));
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
    for (let at = list + 4, origin = placeOf(slot, 0); at <= last; at += 4) {
      const place = origin + load<i32>(at);
      hits = inline.always(note(hits, present, codeAt(place + toHalf), place));
    }
    if (hits < HITS_FULL && slot + 1 < slots) continue;
    tryHits(band, hits, plan.starts, level, level, plan.half - toHalf);
    hits = HITS;
  }
}

/** Notes every half that is one edit from the read's bases at `from`. An indel moves the place by `slip`. */
function noteNeighbours(
  hits: usize,
  present: usize,
  from: i32,
  place: i32,
  slip: i32,
  half: i32,
): usize {
  const code = codeAt(from);
  const pulled = codeAt(from + 1);
  const pushed = codeAt(from - 1);
  for (let low = 1, high = 1 << half; low < 1 << half; low <<= 1, high <<= 1) {
    const both = low | high;
    const before = both - 1 - (1 << half);
    hits = inline.always(note(hits, present, code ^ low, place));
    hits = inline.always(note(hits, present, code ^ high, place));
    hits = inline.always(note(hits, present, code ^ both, place));
    // The read has a base too many here, or one too few. Putting back the base that follows would
    // be the same as doing so one place on.
    hits = inline.always(note(hits, present, (code & before) | (pulled & ~before), place + slip));
    const doubled = (code & (before | both)) | (pushed & ~(before | both));
    hits = inline.always(note(hits, present, doubled ^ low, place - slip));
    hits = inline.always(note(hits, present, doubled ^ high, place - slip));
    hits = inline.always(note(hits, present, doubled ^ both, place - slip));
  }
  return inline.always(note(hits, present, code, place - slip));
}

/** Tries the guides whose left (part 0) or right half is one edit from a read, at each offset of a list. */
function tryNeighbours(plan: Plan, slots: i32, part: i32, list: usize, level: i32): void {
  const half = plan.half;
  const band = part == 0 ? plan.left : plan.right;
  const last = lastOf(list);
  let hits = HITS;
  for (let slot = 0; slot < slots; slot++) {
    for (let at = list + 4; at <= last; at += 4) {
      const place = placeOf(slot, load<i32>(at));
      // After an indel in the left half, the rest of the guide lies one diagonal over.
      hits = noteNeighbours(hits, load<usize>(band), place + part * half, place, 1 - part, half);
      if (hits < HITS_FULL && (at < last || slot + 1 < slots)) continue;
      tryHits(band, hits, plan.starts, level, level - 1, half - part * half);
      hits = HITS;
    }
  }
}

function findInexact(plan: Plan, slots: i32, level: i32, maxDistance: i32): void {
  const half = plan.half;
  // The left halves' neighbours are the same at both levels that try them, so they are tried once.
  const most = level == 2 ? maxDistance : level;
  const from = load<i32>(plan.offsets, 4) - most - 2;
  const to = load<i32>(lastOf(plan.offsets)) + half + most + 2;
  for (let slot = 0; slot < slots; slot++) {
    for (let place = placeOf(slot, from), last = placeOf(slot, to); place <= last; place++)
      store<i32>(CODES + 4 * place, inline.always(codeFromPlanes(place, half)));
  }
  tryHalves(plan, slots, 0, plan.offsets, level);
  tryHalves(plan, slots, 1, plan.within(level), level);
  if (level == 2) tryNeighbours(plan, slots, 0, plan.offsets, most);
  if (level == 3) tryNeighbours(plan, slots, 1, plan.within(2), level);
}

function outcomeOf(found: i32): i32 {
  return found == FAR ? UNMATCHED : found < 0 ? AMBIGUOUS : ((found >> 3) << 2) | (found & 3);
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
  for (let at = out; at < out + 4 * count; at += 4) store<i32>(at, FAR);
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

/** The fewest mismatches between a read at a place and the guides that share a half with it. */
export function fewestMismatches(band: usize, half: i32, toHalf: i32, place: i32): i32 {
  const code = codeFromPlanes(place + toHalf, half);
  let fewest = 32;
  if (!has(load<usize>(band), code)) return fewest;
  for (let rank = firstOfRun(band, rankOf(band, code)), entry = MORE; entry & MORE; rank++) {
    entry = entryAt(band, rank);
    fewest = min(fewest, mismatches(valueAt(band, rank), place));
  }
  return fewest;
}
