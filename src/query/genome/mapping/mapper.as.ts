// Maps one read or one pair at a time. `tieBreaker`, a hash of the read's number, chooses among ties.
import { arePaired } from './pairing.as';
import { isForeign } from './foreign-reads.as';
import { Hits, NO_SCORE } from './hits.as';
import { hasRunnersUp, hasBestHits, probeDensely, probeSparsely, probeWaiting } from './probe.as';
import { Read } from './read.as';
import { rescueBeside } from './rescue.as';
import { hasPostings, windowCount } from './seeds.as';
import { EDIT_COST, minScore, LONG_CLIP, verify } from './verify.as';

/** Mate rescue searches beside at most this many of a read's hits. */
const MAX_RESCUES = 16;
/** Beside its mate a read has far fewer positions to fit by chance, so a lower score will do. */
const RESCUED_MIN_SCORE = 18;
/** A pair gets the top mapq if each mate scores this much above the least score of a mapped read. */
const SAFE_MARGIN = 3;

function collectHits(own: Hits): void {
  own.collectHits(minScore(own.read));
}

/** How far the chosen hit's score is above a chance match, and above any copy of a repeat left untried. */
function scoreMargin(own: Hits): i32 {
  const read = own.read;
  const chosen = own.chosen;
  if (!chosen) return 0;
  const overChance = chosen.score - minScore(read) + 3;
  if (!read.repetitive) return overChance;
  return min(overChance, max(1, chosen.score - read.length + EDIT_COST * read.windowsSearched));
}

/** True if the read's best hit leads the others by two edits. Puts that hit first. */
function hasUniqueHit(own: Hits): bool {
  let near = 0;
  for (let i = 0; i < own.count; i++)
    if (own.hits[i].score > own.read.bestScore - 2 * EDIT_COST) near = own.moveToFront(i, near);
  return near == 1;
}

/** True if the read's best hit pairs with its mate's, and the mate can lie nowhere else. */
function isAnchoredByMate(own: Hits, other: Hits): bool {
  if (!hasBestHits(other.read) || !hasUniqueHit(other)) return false;
  for (let i = 0; i < own.count; i++) {
    const hit = own.hits[i];
    // A long clip may map elsewhere, which calls for more probing.
    if (hit.score < own.read.bestScore || hit.leftClip + hit.rightClip >= LONG_CLIP) continue;
    if (arePaired(hit, other.hits[0])) return true;
  }
  return false;
}

/** A hit below the usual least score stays only if a mate stands beside it. */
function dropWeakOrphans(own: Hits, other: Hits): void {
  let kept = 0;
  for (let i = 0; i < own.count; i++) {
    const hit = own.hits[i];
    if (hit.score >= minScore(own.read) || other.hasPartnerFor(hit)) own.hits[kept++] = hit;
  }
  own.count = kept;
}

/** Mate rescue: searches for the read beside each good hit of its mate that has no partner yet. */
function rescue(own: Hits, other: Hits): void {
  const read = own.read;
  // A hit that seeding missed has an edit in every searched window, which bounds its score. So
  // only hits of the mate that could still make the best pair are worth a search.
  let bestPair = NO_SCORE;
  for (let i = 0; i < other.count; i++)
    bestPair = max(bestPair, other.hits[i].score + own.pairScore(other.hits[i]));
  const bestMissed = read.length - EDIT_COST * read.windowsSearched;
  const minOfMate = max(bestPair - bestMissed, other.read.bestScore - 2 * EDIT_COST);
  let rescues = 0;
  for (let i = 0; i < other.count && rescues < MAX_RESCUES; i++) {
    const hit = other.hits[i];
    if (hit.score < minOfMate || own.hasPartnerFor(hit)) continue;
    if (!hit.isSearchedBeside) rescueBeside(read, hit);
    hit.isSearchedBeside = true;
    rescues++;
  }
  if (rescues == 0) return;
  verify(read, false);
  own.collectHits(min(RESCUED_MIN_SCORE, minScore(read)));
  dropWeakOrphans(own, other);
}

/**
 * Trying every copy of a repeat is slow. So the mate with rarer windows is mapped first, and if it
 * has a unique hit, the other is found by mate rescue.
 */
function probeRepeats(first: Hits, second: Hits): void {
  const firstLeads =
    hasRunnersUp(first.read) ||
    (!hasRunnersUp(second.read) && first.read.waitingCount <= second.read.waitingCount);
  const leader = firstLeads ? first : second;
  const follower = firstLeads ? second : first;
  probeWaiting(leader.read);
  collectHits(leader);
  if (hasRunnersUp(follower.read)) return;
  if (hasRunnersUp(leader.read) && hasUniqueHit(leader)) {
    rescue(follower, leader);
    if (isAnchoredByMate(follower, leader)) return;
  }
  probeWaiting(follower.read);
  collectHits(follower);
}

/** Whether a read has one hit, though all its windows were searched. */
function hasLoneHit(own: Hits): bool {
  return own.count == 1 && !own.read.repetitive && own.read.waitingCount == 0;
}

function hasLoneWholeHit(own: Hits): bool {
  return hasLoneHit(own) && own.hits[0].leftClip + own.hits[0].rightClip < LONG_CLIP;
}

/**
 * A better place for a pair could only have been missed if it had an edit in every window of both
 * mates. With under two edits a window, those would have to be spread more evenly than chance does.
 * Clipped bases are not counted, as they are probed in any case.
 */
function isSettled(first: Hits, second: Hits): bool {
  if (!hasLoneHit(first) || !hasLoneHit(second)) return false;
  const a = first.hits[0];
  const b = second.hits[0];
  const aligned = <i32>(a.end - a.start + b.end - b.start);
  const lost = aligned - a.score - b.score;
  return lost < 2 * EDIT_COST * windowCount(aligned) && arePaired(a, b);
}

function probeDenselyIfNeeded(own: Hits, other: Hits, isPairSettled: bool): void {
  if (hasBestHits(own.read) || isAnchoredByMate(own, other)) return;
  probeDensely(own.read, isPairSettled);
  collectHits(own);
}

function addPairScores(own: Hits, other: Hits): void {
  if (other.count == 0) return;
  for (let i = 0; i < own.count; i++) own.hits[i].pairedScore += other.pairScore(own.hits[i]);
}

function choosePair(first: Hits, second: Hits, tieBreaker: i32): bool {
  addPairScores(first, second);
  addPairScores(second, first);
  first.rank(tieBreaker);
  second.rank(tieBreaker);
  const firstHit = first.chosen;
  if (firstHit && second.ties > 1) second.breakTieByMate(firstHit, tieBreaker);
  const secondHit = second.chosen;
  const proper = firstHit && secondHit ? arePaired(firstHit, secondHit) : false;
  const together = max(0, scoreMargin(first)) + max(0, scoreMargin(second));
  first.capMapq(proper ? together : scoreMargin(first));
  second.capMapq(proper ? together : scoreMargin(second));
  return proper;
}

function isUnique(read: Read): bool {
  return read.count == 1 && hasBestHits(read) && read.bestScore >= minScore(read) + SAFE_MARGIN;
}

/**
 * Most pairs have one candidate for each mate, and no tie that could have been missed. Any other
 * pair of hits is then at least two edits worse, which leaves no doubt.
 */
function isUniquePair(first: Read, second: Read): bool {
  return (
    isUnique(first) && isUnique(second) && arePaired(first.candidates[0], second.candidates[0])
  );
}

function isForeignPair(first: Read, second: Read): bool {
  return !hasPostings(first) && !hasPostings(second) && isForeign(first) && isForeign(second);
}

/** Returns whether the mates face each other at a likely distance. */
export function mapPair(first: Hits, second: Hits, tieBreaker: i32): bool {
  if (isForeignPair(first.read, second.read)) {
    first.count = second.count = 0;
    return choosePair(first, second, tieBreaker);
  }
  probeSparsely(first.read, 0);
  probeSparsely(second.read, 0);
  if (isUniquePair(first.read, second.read)) {
    first.takeOnlyCandidate();
    second.takeOnlyCandidate();
    return true;
  }
  probeSparsely(first.read, 1);
  probeSparsely(second.read, 1);
  collectHits(first);
  collectHits(second);
  if (first.read.waitingCount + second.read.waitingCount > 0) probeRepeats(first, second);
  if (first.count == 0 && hasLoneWholeHit(second)) rescue(first, second);
  else if (second.count == 0 && hasLoneWholeHit(first)) rescue(second, first);
  const isPairSettled = isSettled(first, second);
  probeDenselyIfNeeded(first, second, isPairSettled);
  probeDenselyIfNeeded(second, first, isPairSettled);
  rescue(first, second);
  rescue(second, first);
  return choosePair(first, second, tieBreaker);
}

export function mapSingle(own: Hits, tieBreaker: i32): void {
  const read = own.read;
  probeSparsely(read, 1);
  probeWaiting(read);
  if (!hasBestHits(read)) probeDensely(read, false);
  collectHits(own);
  own.rank(tieBreaker);
  own.capMapq(scoreMargin(own));
}
