// Scores reads again on the haplotype that has an indel, and rewrites those that fit it better.
import { MAX_OPS } from '../../../seq/alignment.as';
import { KNOWN } from '../../../seq/bases';
import { CLIP, GAP_OPEN, MISMATCH, OVER_UNKNOWN } from '../../../seq/scores';
import { Record } from '../records/records.as';
import { Gaps, Indel, indelAt } from '../records/indels.as';
import {
  firstFrom,
  matchingRun,
  reach,
  recordOf,
  referenceAt,
  startPos,
} from '../records/region.as';
import { basePositions, INSERTED, placeRun, rewriteRead } from './rewrite.as';

/** A layout that has scored this much is likely to go on matching. */
const IN_STEP = 2;

/** A read laid end to end on the reference: where its first base falls, and its gaps. */
class Layout extends Gaps {
  first: i32 = 0;
}

const asMapped = new Layout();
/** With the indel, either the read's left part stays where it is and the right part moves, or the reverse. */
const leftStays = new Layout();
const rightStays = new Layout();

/** The indels whose gaps are cheap, in order of anchor and then length. */
let shared: usize = 0;
let sharedCount = 0;

/** Set by `score`, with `basePositions`: the offsets [from, to) that are not clipped. */
let keptFrom = 0;
let keptTo = 0;

export function useSharedIndels(indels: usize, count: i32): void {
  shared = indels;
  sharedCount = count;
}

function findShared(anchor: i32, length: i32): Indel | null {
  for (let low = 0, high = sharedCount; low < high;) {
    const middle = (low + high) >>> 1;
    const indel = indelAt(shared, middle);
    const order = indel.anchor == anchor ? indel.length - length : indel.anchor - anchor;
    if (order == 0) return indel;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return null;
}

/** It has no branch, since a layout that is out of step matches at random. */
function baseScore(base: i32, expected: i32): i32 {
  const known = select(1, -MISMATCH, ((base ^ expected) & 3) == 0);
  return select(-1, select(-OVER_UNKNOWN, known, expected < KNOWN), base < KNOWN);
}

/** The layout's score under its best clipping. */
function score(record: Record, layout: Layout): i32 {
  const length = <i32>record.length;
  let best = i32.MIN_VALUE;
  let sum = 0;
  let from = 0;
  let gap = 0;
  let anchor = layout.count > 0 ? layout.anchors[0] : i32.MAX_VALUE;
  // `pos` moves on through an insertion too, and steps back when that ends.
  for (let offset = 0, pos = layout.first; offset < length; offset++, pos++) {
    if (pos > anchor && pos > anchor + layout.lengths[gap]) {
      const passed = findShared(anchor, layout.lengths[gap]);
      if (offset > 0) sum -= passed ? passed.cost : GAP_OPEN + abs(layout.lengths[gap]);
      pos -= layout.lengths[gap++];
      anchor = gap < layout.count ? layout.anchors[gap] : i32.MAX_VALUE;
    }
    from = select(offset, from, sum < -CLIP);
    sum = max(sum, -CLIP);
    // The score only rises along a run of matches, so all but its last base are taken at once.
    if (sum >= IN_STEP && pos < anchor) {
      const most = min(length - offset - 1, anchor - max(0, pos)) + 1;
      const skipped = max(0, matchingRun(record.bases + offset, pos, most) - 1);
      placeRun(offset, pos, skipped);
      sum += skipped;
      offset += skipped;
      pos += skipped;
    }
    const base = <i32>load<u8>(record.bases + offset);
    basePositions[offset] = pos > anchor ? INSERTED : pos;
    if (pos <= anchor) sum += inline.always(baseScore(base, inline.always(referenceAt(pos))));
    else {
      const insertion = findShared(anchor, layout.lengths[gap]);
      if (insertion && pos - anchor <= insertion.length)
        sum += baseScore(base, load<u8>(insertion.inserted + pos - anchor - 1));
    }
    const clipped = offset + 1 < length ? sum - CLIP : sum;
    if (clipped < best) continue;
    best = clipped;
    keptFrom = from;
    keptTo = offset + 1;
  }
  return best;
}

/** Fills the three layouts. Returns false if the read does not touch the indel, or has it already. */
function layOut(record: Record, indel: Indel): bool {
  const first = startPos(record) - record.clip(-1);
  const end = startPos(record) + record.span + record.clip(1);
  const after = indel.anchor + 1 - min(0, indel.length);
  if (end <= indel.anchor + 1 || first >= max(after, indel.tractEnd + 1)) return false;
  asMapped.read(record);
  asMapped.first = leftStays.first = first;
  leftStays.count = rightStays.count = 0;
  rightStays.push(indel.anchor, indel.length);
  rightStays.first = end - record.length + indel.length;
  for (let gap = 0; gap < asMapped.count; gap++) {
    const anchor = asMapped.anchors[gap];
    const length = asMapped.lengths[gap];
    if (anchor == indel.anchor && length == indel.length) return false;
    if (anchor - min(0, length) < indel.anchor) leftStays.push(anchor, length);
    if (anchor <= max(after, indel.tractEnd)) continue;
    rightStays.push(anchor, length);
    rightStays.first += length;
  }
  leftStays.push(indel.anchor, indel.length);
  return 2 * (asMapped.count + 3) <= MAX_OPS;
}

function tryIndel(read: i32, indel: Indel): void {
  const record = recordOf(read);
  if (record.voteTo == 0 || (record.opCount == 1 && record.edits == 0)) return;
  if (!layOut(record, indel)) return;
  const own = score(record, asMapped);
  const left = leftStays.first <= indel.anchor ? score(record, leftStays) : own;
  const right = score(record, rightStays);
  if (max(left, right) <= own) return;
  if (left >= right) score(record, leftStays);
  rewriteRead(read, keptFrom, keptTo);
}

/** Tries one of the shared indels on each read near it. */
export function realignTo(anchor: i32, length: i32): void {
  const indel = findShared(anchor, length);
  if (!indel) return;
  const end = firstFrom(indel.tractEnd + reach);
  for (let read = firstFrom(anchor - reach); read < end; read++) tryIndel(read, indel);
}
