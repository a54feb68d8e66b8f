// Places one read or one pair at a time. `dice`, a hash of the read's number, chooses among ties.
import { arePaired } from './pairing.as';
import { HOPELESS, Placement } from './placement.as';
import { isDone, isSettled, probeDensely, probeSparsely, probeWaiting } from './probe.as';
import { Read } from './read.as';
import { rescueBeside } from './rescue.as';
import { EDIT_COST, leastScore, LONG_CLIP, verify } from './verify.as';

/** Of a repeat's many places, the mate is looked for beside this many. */
const MOST_RESCUES = 16;
/** Beside its mate a read has far fewer places to fit by chance, so a lower score will do. */
const RESCUED_LEAST_SCORE = 18;
/** Two mates that each lead chance by this much have the greatest mapping quality. */
const SURE_LEAD = 3;

function gather(own: Placement): void {
  own.gather(leastScore(own.read));
}

/** By how many points the chosen place surely leads chance, and places that were not tried. */
function lead(own: Placement): i32 {
  const read = own.read;
  const chosen = own.chosen;
  if (!chosen) return 0;
  const overChance = chosen.score - leastScore(read) + 3;
  if (!read.repetitive) return overChance;
  return min(overChance, max(1, chosen.score - read.length + EDIT_COST * read.windowsSearched));
}

/** True if the read's best place leads the others by two edits. Puts that place first. */
function hasOneSurePlace(own: Placement): bool {
  let near = 0;
  for (let i = 0; i < own.count; i++)
    if (own.places[i].score > own.read.bestScore - 2 * EDIT_COST) near = own.promote(i, near);
  return near == 1;
}

/** True if the read's best place lies beside the one sure place of a settled mate. */
function isVouchedFor(own: Placement, other: Placement): bool {
  if (!isSettled(other.read) || !hasOneSurePlace(other)) return false;
  for (let i = 0; i < own.count; i++) {
    const place = own.places[i];
    // The clipped part may have a place of its own.
    if (place.score < own.read.bestScore || place.leftClip + place.rightClip >= LONG_CLIP) continue;
    if (arePaired(place, other.places[0])) return true;
  }
  return false;
}

/** A place below the usual least score stays only if a mate stands beside it. */
function dropWeakOrphans(own: Placement, other: Placement): void {
  let kept = 0;
  for (let i = 0; i < own.count; i++) {
    const place = own.places[i];
    if (place.score >= leastScore(own.read) || other.hasPartnerFor(place))
      own.places[kept++] = place;
  }
  own.count = kept;
}

/** Looks for the read beside each good place of its mate that has no partner yet. */
function rescue(own: Placement, other: Placement): void {
  const read = own.read;
  // A rescued place beside the mate's can win only if the index may have missed one so good.
  let bestPair = HOPELESS;
  for (let i = 0; i < other.count; i++)
    bestPair = max(bestPair, other.places[i].score + own.support(other.places[i]));
  const bestMissed = read.length - EDIT_COST * read.windowsSearched;
  const leastOfMate = max(bestPair - bestMissed, other.read.bestScore - 2 * EDIT_COST);
  for (let i = 0, rescues = 0; i < other.count && rescues < MOST_RESCUES; i++) {
    const place = other.places[i];
    if (place.score < leastOfMate || own.hasPartnerFor(place)) continue;
    rescueBeside(read, place);
    rescues++;
  }
  if (read.verified == read.count) return;
  verify(read);
  own.gather(min(RESCUED_LEAST_SCORE, leastScore(read)));
  dropWeakOrphans(own, other);
}

/**
 * Trying every copy of a repeat is dear. The mate with rarer windows leads, and if it has one sure
 * place, the other is looked for beside it instead.
 */
function probeRepeats(first: Placement, second: Placement): void {
  const firstLeads =
    isDone(first.read) ||
    (!isDone(second.read) && first.read.waitingCount <= second.read.waitingCount);
  const leader = firstLeads ? first : second;
  const follower = firstLeads ? second : first;
  probeWaiting(leader.read);
  gather(leader);
  if (isDone(follower.read)) return;
  if (isDone(leader.read) && hasOneSurePlace(leader)) {
    rescue(follower, leader);
    if (isVouchedFor(follower, leader)) return;
  }
  probeWaiting(follower.read);
  gather(follower);
}

function probeIfUnsure(own: Placement, other: Placement): void {
  if (isSettled(own.read) || isVouchedFor(own, other)) return;
  probeDensely(own.read);
  gather(own);
}

function addSupport(own: Placement, other: Placement): void {
  if (other.count == 0) return;
  for (let i = 0; i < own.count; i++) own.places[i].total += other.support(own.places[i]);
}

function choosePair(first: Placement, second: Placement, dice: i32): bool {
  addSupport(first, second);
  addSupport(second, first);
  first.rank(dice);
  second.rank(dice);
  const firstPlace = first.chosen;
  if (firstPlace && second.ties > 1) second.follow(firstPlace, dice);
  const secondPlace = second.chosen;
  const proper = firstPlace && secondPlace ? arePaired(firstPlace, secondPlace) : false;
  const together = max(0, lead(first)) + max(0, lead(second));
  first.doubt(proper ? together : lead(first));
  second.doubt(proper ? together : lead(second));
  return proper;
}

function isPlain(read: Read): bool {
  return read.count == 1 && isSettled(read) && read.bestScore >= leastScore(read) + SURE_LEAD;
}

/**
 * Most pairs have one candidate for each mate, and no tie that could have been missed. Any other
 * pair of places is then at least two edits worse, which leaves no doubt.
 */
function isPlainPair(first: Read, second: Read): bool {
  return isPlain(first) && isPlain(second) && arePaired(first.candidates[0], second.candidates[0]);
}

/** Returns whether the mates face each other at a likely distance. */
export function mapPair(first: Placement, second: Placement, dice: i32): bool {
  probeSparsely(first.read, 0);
  probeSparsely(second.read, 0);
  if (isPlainPair(first.read, second.read)) {
    first.settle();
    second.settle();
    return true;
  }
  probeSparsely(first.read, 1);
  probeSparsely(second.read, 1);
  gather(first);
  gather(second);
  if (first.read.waitingCount + second.read.waitingCount > 0) probeRepeats(first, second);
  probeIfUnsure(first, second);
  probeIfUnsure(second, first);
  rescue(first, second);
  rescue(second, first);
  return choosePair(first, second, dice);
}

export function mapSingle(own: Placement, dice: i32): void {
  const read = own.read;
  probeSparsely(read, 1);
  probeWaiting(read);
  if (!isSettled(read)) probeDensely(read);
  gather(own);
  own.rank(dice);
  own.doubt(lead(own));
}
