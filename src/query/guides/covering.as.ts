// The search that equals trying every guide. Each guide has two covering bands, the left and right
// halves of its start. Of up to three edits, one half has at most one. So a guide has, at
//   0 edits: its left half exact;
//   1 edit:  either half exact;
//   2 edits: that, or one edit in its left half;
//   3 edits: that, or one edit in its right half.
// Each level runs only for the reads that no level before it matched. Plans are laid out in tables.ts.
import { codeOf, entryAt, firstOfRun, has, MORE, rankOf, valueAt } from './band.as';
import { findExact } from './exact.as';
import { highAt, loadRead, lowAt, MARGIN, mismatches, outcome, tryAlignment } from './nearest.as';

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

/** The half-length code at each position + MARGIN. */
const CODES = memory.data(4 * 1100, 16);
/** Codes that a band has, each as code << 11 | offset + MARGIN; later a rank takes the code's place. */
const HITS = memory.data(4 * 1200, 16);
const HITS_A_PASS = HITS + 4 * 1000;

function codeAt(position: i32): i32 {
  return load<i32>(CODES + 4 * (position + MARGIN));
}

/** Appends a code to the hits if the band has it. */
function note(hits: usize, present: usize, code: i32, offset: i32): usize {
  store<i32>(hits, (code << 11) | (offset + MARGIN));
  return hits + 4 * inline.always(has(present, code));
}

/**
 * False if a guide's other half is too many edits from the read at `position`. Cut it into one piece
 * more than the edits, going away from the half that was found: the first is in place, or the
 * second at most one base out, or the third at most two. `pieces` has the masks for those tests.
 */
function mayFit(other: i32, position: i32, pieces: usize): i32 {
  const codes = CODES + 4 * (position + MARGIN);
  const guide = i32x4.splat(other);
  const far = v128.and(v128.xor(guide, v128.load(codes - 8)), v128.load(pieces));
  const near = v128.and(v128.xor(guide, v128.load(codes - 4)), v128.load(pieces, 16));
  const inPlace = v128.and(v128.xor(guide, v128.load(codes)), v128.load(pieces, 32));
  return i32(!i32x4.all_true(i32x4.min_u(i32x4.min_u(inPlace, near), far)));
}

/**
 * Aligns the guides of the hits within `level` edits, of which their other half may have `spare`.
 * `toOther` is from a hit's offset to that half.
 */
function tryHits(plan: usize, band: usize, end: usize, level: i32, spare: i32, toOther: i32): void {
  const pieces = band + 16 + 48 * (spare - 1);
  for (let hit = HITS; hit < end; hit += 4) {
    store<i32>(
      hit,
      (inline.always(rankOf(band, load<u32>(hit) >> 11)) << 11) | (load<i32>(hit) & 2047),
    );
  }
  let kept = HITS;
  for (let hit = HITS; hit < end; hit += 4) {
    const found = load<u32>(hit);
    const entry = inline.always(entryAt(band, found >> 11));
    store<i32>(kept, found);
    kept +=
      4 *
      (i32(entry < 0) | inline.always(mayFit(entry, (found & 2047) - MARGIN + toOther, pieces)));
  }
  for (let hit = HITS; hit < kept; hit += 4) {
    const offset = (load<i32>(hit) & 2047) - MARGIN;
    for (
      let rank = inline.always(firstOfRun(band, load<u32>(hit) >> 11)), entry = MORE;
      entry & MORE;
      rank++
    ) {
      entry = inline.always(entryAt(band, rank));
      if (inline.always(mayFit(entry, offset + toOther, pieces)))
        tryAlignment(inline.always(valueAt(band, rank)), offset, load<usize>(plan, 12), level);
    }
  }
}

/** Notes the read's own codes, `shift` bases on from each offset of a list. */
function noteExact(band: usize, list: usize, shift: i32): usize {
  let hits = HITS;
  for (let at = list + 4, end = at + 4 * load<i32>(list); at < end; at += 4) {
    hits = inline.always(
      note(hits, load<usize>(band), inline.always(codeAt(load<i32>(at) + shift)), load<i32>(at)),
    );
  }
  return hits;
}

/** Notes every half that is one edit from the read's bases at `position`. An indel moves the offset by `slip`. */
function noteNeighbours(
  hits: usize,
  present: usize,
  position: i32,
  offset: i32,
  slip: i32,
  half: i32,
): usize {
  const code = inline.always(codeAt(position));
  const pulled = inline.always(codeAt(position + 1));
  const pushed = inline.always(codeAt(position - 1));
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

/** Tries the guides whose left (part 0) or right half is one edit from the read, at each offset of a list. */
function tryNeighbours(plan: usize, part: i32, list: usize, level: i32): void {
  const half = load<i32>(plan);
  const band = load<usize>(plan + 4 * part, 4);
  let hits = HITS;
  for (let at = list + 4, end = at + 4 * load<i32>(list); at < end; at += 4) {
    const offset = load<i32>(at);
    // After an indel in the left half, the rest of the guide lies one diagonal over.
    hits = noteNeighbours(hits, load<usize>(band), offset + part * half, offset, 1 - part, half);
    if (hits < HITS_A_PASS && at + 4 < end) continue;
    tryHits(plan, band, hits, level, level - 1, half - part * half);
    hits = HITS;
  }
}

function findInexact(plan: usize, level: i32): void {
  const half = load<i32>(plan);
  const left = load<usize>(plan, 4);
  const right = load<usize>(plan, 8);
  const offsets = load<usize>(plan, 16);
  const last = load<i32>(offsets + 4 * load<i32>(offsets)) + half + level + 2;
  for (let position = load<i32>(offsets, 4) - level - 2; position <= last; position++) {
    store<i32>(
      CODES + 4 * (position + MARGIN),
      inline.always(codeOf(inline.always(lowAt(position)), inline.always(highAt(position)), half)),
    );
  }
  tryHits(plan, left, noteExact(left, offsets, 0), level, level, half);
  tryHits(plan, right, noteExact(right, load<usize>(plan + 4 * level, 16), half), level, level, 0);
  if (level >= 2) tryNeighbours(plan, 0, offsets, level);
  if (level == 3) tryNeighbours(plan, 1, load<usize>(plan, 24), level);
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
  maxDistance: i32,
  out: usize,
): void {
  memory.fill(out, 255, 4 * count);
  for (let plan = plans; plan < plansEnd; plan += 32)
    findExact(plan, bases, offsets, step, count, out);
  for (let level = 1; level <= maxDistance; level++) {
    for (let read = 0, at = offsets; read < count; read++, at += 4 * step) {
      if (load<i32>(out + 4 * read) != -1) continue;
      loadRead(bases + load<i32>(at), load<i32>(at, 4) - load<i32>(at), needed);
      for (let plan = plans; plan < plansEnd; plan += 32) findInexact(plan, level);
      store<i32>(out + 4 * read, outcome());
    }
  }
}

/** The fewest mismatches between the loaded read at an offset and the guides that share a half with it. */
export function fewestMismatches(band: usize, half: i32, shift: i32, offset: i32): i32 {
  const code = codeOf(lowAt(offset + shift), highAt(offset + shift), half);
  let fewest = 32;
  if (!has(load<usize>(band), code)) return fewest;
  for (let rank = firstOfRun(band, rankOf(band, code)), entry = MORE; entry & MORE; rank++) {
    entry = entryAt(band, rank);
    fewest = min(fewest, mismatches(valueAt(band, rank), offset));
  }
  return fewest;
}
