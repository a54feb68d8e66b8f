// The search that equals trying every guide. Each guide has two covering bands, the left and right
// halves of its start. Of up to three edits, one half has at most one. So:
//   0 edits: the left half is exact.
//   1 edit:  either half is exact.
//   2 edits: as above, or the left half has one edit.
//   3 edits: as above, or the right half has one edit.
// Each level runs only if those before it found nothing so near.
//
// A half's code is its high plane above its low plane. Bands and plans are laid out in tables.ts.
import {
  distance,
  highAt,
  loadRead,
  lowAt,
  MARGIN,
  maxDistance,
  mismatches,
  offer,
  outcome,
  tryAlignment,
} from './nearest.as';

export {
  highAt,
  loadRead,
  lowAt,
  mismatches,
  offer,
  outcome,
  tryAlignment,
  useGuides,
} from './nearest.as';

const MORE = 1 << 30;
/** The half-length code at each position + MARGIN. */
const CODES = memory.data(4 * 1100, 16);
/** Codes that a band holds, each as code << 11 | offset + MARGIN. */
const HITS = memory.data(4 * 1100, 16);

function codeAt(position: i32, half: i32): i32 {
  const mask = (1 << half) - 1;
  return (
    (inline.always(lowAt(position)) & mask) | ((inline.always(highAt(position)) & mask) << half)
  );
}

/** Appends a code to the hits if the band has it. Most do not, at random, so there is no branch. */
function note(hits: usize, present: usize, code: i32, offset: i32): usize {
  store<i32>(hits, (code << 11) | (offset + MARGIN));
  return hits + 4 * ((load<u32>(present + 8 * (code >> 5)) >> code) & 1);
}

/** The first entry of a code that the band has. */
function firstEntry(band: usize, code: i32): i32 {
  const word = load<usize>(band) + 8 * (code >> 5);
  const rank = load<i32>(word, 4) + popcnt(load<i32>(word) & ((1 << code) - 1));
  const entry = load<i32>(load<usize>(band, 4) + 4 * rank);
  return entry < 0 ? ~entry : rank;
}

/**
 * False if a guide's other half is over two edits from the read at `position`. Of three pieces of
 * it, going away from the half that was found, the first is in place, or the second is at most one
 * base out, or the third at most two. `pieces` has the masks for those nine tests.
 */
function mayFit(other: i32, position: i32, pieces: usize): bool {
  const codes = CODES + 4 * (position + MARGIN);
  const guide = i32x4.splat(other);
  const third = v128.and(v128.xor(guide, v128.load(codes - 8)), v128.load(pieces));
  const second = v128.and(v128.xor(guide, v128.load(codes - 4)), v128.load(pieces, 16));
  const first = v128.and(v128.xor(guide, v128.load(codes)), v128.load(pieces, 32));
  return !i32x4.all_true(i32x4.min_u(i32x4.min_u(first, second), third));
}

/** Aligns the guides of the hits. `toOther` is from a hit's offset to its other half. */
function tryHits(plan: usize, band: usize, end: usize, spent: i32, toOther: i32): void {
  for (let hit = HITS; hit < end; hit += 4) {
    const offset = (load<i32>(hit) & 2047) - MARGIN;
    for (let entry = inline.always(firstEntry(band, load<u32>(hit) >> 11)); ; entry++) {
      const other = load<i32>(load<usize>(band, 4) + 4 * entry);
      if (
        min(distance, maxDistance) - spent > 2 ||
        inline.always(mayFit(other, offset + toOther, band + 16))
      ) {
        tryAlignment(load<i32>(load<usize>(band, 8) + 4 * entry), offset, load<usize>(plan, 12));
      }
      if (!(other & MORE)) break;
    }
  }
}

/** Notes the read's own codes, `shift` bases on from each offset of a list. */
function noteExact(band: usize, list: usize, shift: i32, half: i32): usize {
  let hits = HITS;
  for (let at = list + 4, end = at + 4 * load<i32>(list); at < end; at += 4) {
    const offset = load<i32>(at);
    hits = inline.always(
      note(hits, load<usize>(band), inline.always(codeAt(offset + shift, half)), offset),
    );
  }
  return hits;
}

/** Notes every half that is one edit from the read's bases at `position`. */
function noteNeighbours(band: usize, position: i32, offset: i32, slip: i32, half: i32): usize {
  const present = load<usize>(band);
  const code = load<i32>(CODES + 4 * (position + MARGIN));
  const pulled = load<i32>(CODES + 4 * (position + MARGIN + 1));
  const pushed = load<i32>(CODES + 4 * (position + MARGIN - 1));
  let hits = HITS;
  for (let low = 1, high = 1 << half; low < 1 << half; low <<= 1, high <<= 1) {
    const both = low | high;
    const before = both - 1 - (1 << half);
    hits = inline.always(note(hits, present, code ^ low, offset));
    hits = inline.always(note(hits, present, code ^ high, offset));
    hits = inline.always(note(hits, present, code ^ both, offset));
    // The read has a base too many here, or one too few. Putting back the base that follows would
    // be the same as doing so one place on.
    hits = inline.always(note(hits, present, (code & before) | (pulled & ~before), offset + slip));
    const doubled = (code & (before | both)) | (pushed & ~(before | both));
    hits = inline.always(note(hits, present, doubled ^ low, offset - slip));
    hits = inline.always(note(hits, present, doubled ^ high, offset - slip));
    hits = inline.always(note(hits, present, doubled ^ both, offset - slip));
  }
  return inline.always(note(hits, present, code, offset - slip));
}

function findExact(plan: usize): void {
  const half = load<i32>(plan);
  const band = load<usize>(plan, 4);
  for (
    let hit = HITS, end = inline.always(noteExact(band, load<usize>(plan, 16), 0, half));
    hit < end;
    hit += 4
  ) {
    const offset = (load<i32>(hit) & 2047) - MARGIN;
    const right = inline.always(codeAt(offset + half, half));
    for (let entry = inline.always(firstEntry(band, load<u32>(hit) >> 11)); ; entry++) {
      const other = load<i32>(load<usize>(band, 4) + 4 * entry);
      if ((other & ~MORE) == right) {
        const value = load<i32>(load<usize>(band, 8) + 4 * entry);
        if (inline.always(mismatches(value, offset)) == 0) offer(value, 0);
      }
      if (!(other & MORE)) break;
    }
  }
}

function findInexact(plan: usize, level: i32): void {
  const half = load<i32>(plan);
  const left = load<usize>(plan, 4);
  const right = load<usize>(plan, 8);
  const offsets = load<usize>(plan, 16);
  const last = load<i32>(offsets + 4 * load<i32>(offsets)) + half + 6;
  for (let position = load<i32>(offsets, 4) - 6; position <= last; position++) {
    store<i32>(CODES + 4 * (position + MARGIN), inline.always(codeAt(position, half)));
  }
  if (level == 1) {
    tryHits(plan, left, noteExact(left, offsets, 0, half), 0, half);
    tryHits(
      plan,
      right,
      noteExact(right, load<usize>(plan + 4 * maxDistance, 16), half, half),
      0,
      0,
    );
    return;
  }
  // After an indel in the left half, the rest of the guide lies one diagonal over.
  const list = level == 2 ? offsets : load<usize>(plan, 24);
  for (let at = list + 4, end = at + 4 * load<i32>(list); at < end; at += 4) {
    const offset = load<i32>(at);
    if (level == 2) tryHits(plan, left, noteNeighbours(left, offset, offset, 1, half), 1, half);
    else tryHits(plan, right, noteNeighbours(right, offset + half, offset, 0, half), 1, 0);
  }
}

/** Matches `count` reads, each `step` reads on from the last, and writes their outcomes. */
export function matchReads(
  bases: usize,
  offsets: usize,
  step: i32,
  count: i32,
  needed: i32,
  plans: usize,
  plansEnd: usize,
  out: usize,
): void {
  for (let read = 0; read < count; read++, offsets += 4 * step) {
    loadRead(bases + load<i32>(offsets), load<i32>(offsets, 4) - load<i32>(offsets), needed);
    for (let plan = plans; plan < plansEnd; plan += 32) findExact(plan);
    for (let level = 1; level <= min(distance, maxDistance); level++) {
      for (let plan = plans; plan < plansEnd; plan += 32) findInexact(plan, level);
    }
    store<i32>(out + 4 * read, outcome());
  }
}

/** The fewest mismatches between the loaded read at an offset and the guides that share a half with it. */
export function fewestMismatches(band: usize, half: i32, shift: i32, offset: i32): i32 {
  const code = codeAt(offset + shift, half);
  let fewest = 32;
  if (note(HITS, load<usize>(band), code, offset) == HITS) return fewest;
  for (let entry = firstEntry(band, code); ; entry++) {
    fewest = min(fewest, mismatches(load<i32>(load<usize>(band, 8) + 4 * entry), offset));
    if (!(load<i32>(load<usize>(band, 4) + 4 * entry) & MORE)) break;
  }
  return fewest;
}
