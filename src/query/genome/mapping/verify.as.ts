// Verifies candidates by edit distance, and aligns those that are near the best.
import { alignAffine } from '../../../seq/affine.as';
import { alignUngapped } from '../../../seq/alignment.as';
import {
  compare,
  DIFFERENCE_BYTES,
  hasMismatchCluster,
  ungappedEdits,
  ungappedScoreBound,
} from '../../../seq/compare.as';
import { BAND_RADIUS, bandedDistance } from '../../../seq/edit-distance.as';
import {
  contigAt,
  copyGenomeWords,
  flankEnd,
  flankStart,
  shortestWay,
} from '../../../seq/genome.as';
import { CLIP, MAX_BAND, MISMATCH } from '../../../seq/scores';
import { Candidate, MAX_CANDIDATES, Read, REJECTED, SPARE_WORDS, WORDS_BEFORE } from './read.as';

/** The score that one wrong base costs. No other edit or clip costs less. */
export const EDIT_COST = MISMATCH + 1;
/** A clip this long may hide the far side of a wide gap or a junction. */
export const LONG_CLIP = 16;

/** Candidates this many edits behind the best still bear on pairing and mapping quality. */
const DISTANCE_MARGIN = 4;
/** Unrelated sequence fits at a little under half its length in edits. */
const MAX_EDITS_IN_100 = 40;
/** How much more than the chance score a seeded candidate needs on its own diagonal. */
const CHANCE_MARGIN = 2;
/** A repeat has too many candidates to compare each with all others. */
const MAX_EXPLAINERS = 8;
const NARROW_BAND = 2 * BAND_RADIUS + 2;

const DIFFERENCES = memory.data(DIFFERENCE_BYTES, 16);
const REQUESTS = heap.alloc(16 * MAX_CANDIDATES);

let chanceScore = 0;

/** Takes a score that chance is unlikely to reach anywhere in this genome. */
export function useChanceScore(score: i32): void {
  chanceScore = score;
}

/** The least score of a mapped read. It is higher for a longer read, of which a short match proves little. */
export function minScore(read: Read): i32 {
  return max(chanceScore, min(25, (read.length >> 1) - CLIP));
}

function fetchGenome(read: Read): void {
  for (let i = read.verified, request = REQUESTS; i < read.count; i++, request += 16) {
    const candidate = read.candidates[i];
    store<f64>(request, <f64>((candidate.diagonal >> 4) - WORDS_BEFORE));
    store<f64>(request, <f64>candidate.packed, 8);
  }
  copyGenomeWords(REQUESTS, read.count - read.verified, (read.length >> 4) + SPARE_WORDS);
}

function mismatchesAt(read: Read, candidate: Candidate): i32 {
  const bases = read.bases(candidate.strand);
  return compare(bases, read.length, candidate.packed, candidate.first, DIFFERENCES);
}

/**
 * Compares the new candidates without gaps, and rejects those that score under `leastScore` so.
 * Returns the one with the fewest mismatches.
 */
function compareUngapped(read: Read, leastScore: i32): i32 {
  let first = read.verified;
  for (let i = read.verified, fewest = read.length; i < read.count; i++) {
    const candidate = read.candidates[i];
    const mismatches = mismatchesAt(read, candidate);
    const isChance = ungappedScoreBound(DIFFERENCES, read.length) < leastScore;
    candidate.score = isChance ? REJECTED : 0;
    if (isChance) continue;
    candidate.ungappedEdits = ungappedEdits(DIFFERENCES, read.length);
    if (mismatches >= fewest) continue;
    first = i;
    fewest = mismatches;
  }
  return first;
}

/** Aligns on the diagonals from `low` to `high`, and a band's radius to either side. */
function alignAcross(read: Read, candidate: Candidate, low: i64, high: i64): void {
  const width = (<i32>(high - low) + NARROW_BAND + 7) & ~7;
  const bases = read.bases(candidate.strand);
  alignAffine(bases, read.length, candidate.contig, low - BAND_RADIUS - 1, width, candidate);
}

function alignWithGaps(read: Read, candidate: Candidate): void {
  let low = candidate.diagonal;
  let high = low;
  alignAcross(read, candidate, low, high);
  if (max(candidate.leftClip, candidate.rightClip) < LONG_CLIP) return;
  for (let i = 0; i < read.count; i++) {
    const other = read.candidates[i];
    const diagonal =
      candidate.diagonal + shortestWay(candidate.contig, other.diagonal - candidate.diagonal);
    const spread = max(high, diagonal) - min(low, diagonal);
    if (other.strand != candidate.strand || spread > MAX_BAND - NARROW_BAND) continue;
    low = min(low, diagonal);
    high = max(high, diagonal);
  }
  if (high - low >= BAND_RADIUS) alignAcross(read, candidate, low, high);
}

/** Tries gaps on a candidate, or rejects it. Returns its edit distance, or at most the read's length. */
function tryGaps(read: Read, candidate: Candidate, mismatches: i32, whole: bool): i32 {
  const length = read.length;
  const limit = min(read.bestDistance + DISTANCE_MARGIN, (length * MAX_EDITS_IN_100) / 100);
  const bases = read.bases(candidate.strand);
  const distance = bandedDistance(bases, length, candidate.packed, candidate.first, limit);
  // An adapter or a chimeric half adds edits everywhere, so a good stretch is kept regardless.
  const goodScore = max(read.bestScore - 2 * EDIT_COST, minScore(read) - EDIT_COST);
  if (distance > limit && candidate.score < goodScore) candidate.score = REJECTED;
  else if (!whole || distance < mismatches) alignWithGaps(read, candidate);
  return distance > limit ? length : distance;
}

/** Rejects the candidate if it scores under `leastScore` without gaps. */
function alignCandidate(read: Read, candidate: Candidate, leastScore: i32): void {
  const diagonal = candidate.diagonal;
  const length = read.length;
  let distance = mismatchesAt(read, candidate);
  if (distance > 1 && leastScore > 0 && ungappedScoreBound(DIFFERENCES, length) < leastScore) {
    candidate.score = REJECTED;
    return;
  }
  if (distance > 1) alignUngapped(DIFFERENCES, length, diagonal, candidate);
  else candidate.setWhole(diagonal, length, distance);
  const contig = (candidate.contig = contigAt((candidate.start + candidate.end) >> 1));
  const isInside = diagonal >= flankStart(contig) && diagonal + length <= flankEnd(contig);
  const whole = isInside && candidate.opCount == 1;
  // A gap throws the rest of the read out of step, which shows as a clip or as many mismatches.
  if (!whole || (distance > 1 && hasMismatchCluster(DIFFERENCES, length)))
    distance = tryGaps(read, candidate, distance, whole);
  read.bestDistance = min(read.bestDistance, distance);
  read.bestScore = max(read.bestScore, candidate.score);
}

function sharesAnEnd(a: Candidate, b: Candidate): bool {
  const contig = a.contig;
  if (b.contig != contig || a.strand != b.strand) return false;
  if (abs(shortestWay(contig, a.diagonal - b.diagonal)) > MAX_BAND) return false;
  return (
    shortestWay(contig, a.start - a.leftClip - (b.start - b.leftClip)) == 0 ||
    shortestWay(contig, a.end + a.rightClip - (b.end + b.rightClip)) == 0
  );
}

/** Seeds on both sides of a gap lead to one hit twice. The better alignment stays. */
function dropDuplicateHit(read: Read, index: i32): void {
  const candidate = read.candidates[index];
  for (let i = 0; i < index && candidate.score != REJECTED; i++) {
    const other = read.candidates[i];
    if (other.score == REJECTED || !sharesAnEnd(other, candidate)) continue;
    if (candidate.score <= other.score) candidate.score = REJECTED;
    else other.score = REJECTED;
  }
}

/** Whether a gapped hit starts or ends on a candidate's diagonal, and so is that candidate's too. */
function isExplained(read: Read, candidate: Candidate, first: i32, end: i32): bool {
  for (let i = -1; i < min(end, MAX_EXPLAINERS); i++) {
    const hit = read.candidates[i < 0 ? first : i];
    if (hit.score == REJECTED || hit.opCount < 3 || hit.strand != candidate.strand) continue;
    if (max(hit.leftClip, hit.rightClip) >= LONG_CLIP) continue;
    const diagonal = candidate.diagonal;
    if (diagonal == hit.start - hit.leftClip || diagonal == hit.end + hit.rightClip - read.length)
      return true;
  }
  return false;
}

/**
 * Scores the read's new candidates, the most promising first so that it prunes the rest. One that a
 * seed proposed by chance has little but that seed in common with the read, and goes no further.
 */
export function verify(read: Read, areSeeded: bool = true): void {
  const verified = read.verified;
  const count = read.count;
  if (verified == count) return;
  fetchGenome(read);
  const leastScore = areSeeded ? min(chanceScore + CHANCE_MARGIN, read.length / 5) : 0;
  const isAlone = count - verified == 1;
  const first = isAlone ? verified : compareUngapped(read, leastScore);
  if (isAlone || read.candidates[first].score != REJECTED)
    alignCandidate(read, read.candidates[first], isAlone ? leastScore : 0);
  for (let i = verified; i < count; i++) {
    const candidate = read.candidates[i];
    if (i == first || candidate.score == REJECTED) continue;
    const isBehind = candidate.ungappedEdits > read.bestDistance + DISTANCE_MARGIN;
    if (isBehind || isExplained(read, candidate, first, i)) candidate.score = REJECTED;
    else alignCandidate(read, candidate, 0);
  }
  for (let i = max(1, verified); i < count; i++) dropDuplicateHit(read, i);
  read.verified = count;
}
