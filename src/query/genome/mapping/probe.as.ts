// Finds a read's candidates. A hit with `e` edits leaves one of any `e + 1` disjoint windows
// intact, and every window is indexed. So once `e + 2` windows are searched, every hit that is as
// good as a match of `e` edits, or one edit worse, is known.
import { bandCount, windowLength } from '../../../index/band-hashes.as';
import { SEED_BYTES } from '../../../index/bands';
import { isShort } from '../../../index/sliding-bands.as';
import { isForeign } from './foreign-reads.as';
import { Candidate, Read } from './read.as';
import {
  denseSeeds,
  MAX_POSTINGS,
  postingCount,
  proposePostings,
  seedDensely,
  seedMoreWindows,
  seedsOfWindow,
  windowCount,
} from './seeds.as';
import { EDIT_COST, LONG_CLIP, minScore, verify } from './verify.as';

/** Keys with more postings wait, since a rarer window may make them unnecessary. */
const FEW_POSTINGS = 8;
/** Dense probing of a read that already has a match skips keys commoner than this. */
const MAX_DENSE_POSTINGS = 50;

/** Windows yet to search, to know every hit that is within `margin` edits of the best. */
function windowsWanted(read: Read, margin: i32): i32 {
  return (read.length - read.bestScore) / EDIT_COST + 1 + margin - read.windowsSearched;
}

/** True if every hit that scores as well as the best is known. */
export function hasBestHits(read: Read): bool {
  return windowsWanted(read, 0) <= 0;
}

/** True if, besides, every hit that is one edit worse than the best is known. */
export function hasRunnersUp(read: Read): bool {
  return windowsWanted(read, 1) <= 0;
}

/** Proposes the postings of each of a window's seeds that has at most `most`, and counts them all. */
function probeWindow(read: Read, window: i32, most: i32): i32 {
  let postings = 0;
  const end = seedsOfWindow(read, window + 1);
  for (let seed = seedsOfWindow(read, window); seed < end; seed += SEED_BYTES) {
    if (postingCount(seed) <= most) proposePostings(read, seed);
    postings += postingCount(seed);
  }
  verify(read);
  return postings;
}

/**
 * Probes a read's next windows, the first band of each, until every hit is known that is within
 * `margin` edits of the best. Common windows wait.
 */
export function probeSparsely(read: Read, margin: i32): void {
  const windows = windowCount(read.length);
  while (read.windowsProbed < windows && windowsWanted(read, margin) > 0) {
    const window = read.windowsProbed++;
    if (window == read.windowsSeeded)
      seedMoreWindows(read, min(windows - window, windowsWanted(read, margin)));
    const postings = probeWindow(read, window, FEW_POSTINGS);
    if (postings > FEW_POSTINGS) read.postpone(window, postings);
    else read.windowsSearched++;
  }
}

/** Probes the windows that wait, rarest first, until the read needs no more. */
export function probeWaiting(read: Read): void {
  for (let i = 0; i < read.waitingCount && !hasRunnersUp(read); i++) {
    const common = read.waiting[i] >> 8 > MAX_POSTINGS;
    if (common) read.repetitive = true;
    if (common && read.bestScore >= minScore(read)) return;
    probeWindow(read, read.waiting[i] & 255, i32.MAX_VALUE);
    if (!common) read.windowsSearched++;
  }
}

/** Probes one band of every window within the read's bases [from, to). */
function probeBand(read: Read, band: i32, from: i32, to: i32): void {
  let rarest: usize = 0;
  const end = seedDensely(read.forward + from, to - from, band, read.wholeLength);
  for (let seed = denseSeeds; seed < end; seed += SEED_BYTES) {
    if (postingCount(seed) <= MAX_DENSE_POSTINGS) proposePostings(read, seed);
    else if (!rarest || postingCount(seed) < postingCount(rarest)) rarest = seed;
  }
  verify(read);
  if (!rarest) return;
  read.repetitive = true;
  if (read.bestScore < minScore(read)) proposePostings(read, rarest);
  verify(read);
}

function bestCandidate(read: Read): Candidate {
  let best = 0;
  while (best < read.count - 1 && read.candidates[best].score != read.bestScore) best++;
  return read.candidates[best];
}

/**
 * Probes every window. Each look-up misses the cache, so a band after the first is only for what is
 * still without a hit: the whole read, or a long clip. So is every band, if the read `isPlaced` for sure.
 */
export function probeDensely(read: Read, isPlaced: bool): void {
  const length = read.length;
  const isLost = read.bestScore < minScore(read);
  if (isLost && isForeign(read)) return;
  const from = isLost ? read.familiarFrom : 0;
  const to = isLost ? read.familiarTo : length;
  for (let band = 0; band < bandCount; band++) {
    const wantsAll =
      band == 0 || read.bestScore < minScore(read) || isShort(length) || read.repetitive;
    if (wantsAll && !isPlaced) {
      probeBand(read, band, from, to);
      continue;
    }
    const best = bestCandidate(read);
    const head = best.strand == 0 ? best.leftClip : best.rightClip;
    const tail = best.leftClip + best.rightClip - head;
    if (head >= LONG_CLIP) probeBand(read, band, 0, min(length, head + windowLength / 2));
    if (tail >= LONG_CLIP) probeBand(read, band, max(0, length - tail - windowLength / 2), length);
  }
}
