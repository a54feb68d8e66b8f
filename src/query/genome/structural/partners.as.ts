// Finds, for each cluster of clips, the one whose flank explains it best.
import { KNOWN } from '../../../seq/bases';
import { matchingLength, sameBase } from '../../../seq/bases.as';
import { MISMATCH } from '../../../seq/scores';
import { newSteps, sumSteps } from '../../../seq/steps.as';
import { allocate } from '../../../kernel/memory.as';
import { CLUSTER_BASES, FLANK, MAX_HOMOLOGY } from './clip-limits';

const K = 8;
const KMERS = 1 << (2 * K);
/** Beyond this score, one partner is no better proved than another. */
const AMPLE_SCORE = 60;
/** A k-mer in more flanks than this is simple sequence. */
const MAX_FLANKS = 100;
/** A clip must score this share of its first so many bases against a flank. */
const MIN_SHARE = 0.7;
const FIRST_BASES = 30;

@unmanaged
export class Break {
  boundary: f64;
  /** Of its clip. */
  length: i32;
  /** Set by `findPartners`: the other break's number, or -1; and `overlapScore`'s shift. */
  partner: i32;
  shift: i32;
  /** Keeps the next break's `boundary` aligned. */
  padding: i32;
}

/** For each break: its `Break`, CLUSTER_BASES of clip, and FLANK bases of flank. */
let breaks: usize = 0;
let clips: usize = 0;
let flanks: usize = 0;
/** The places of k-mers in the flanks, each as break * FLANK + offset; and by k-mer, where its own start. */
let places: usize = 0;
let firstPlaces: usize = 0;
/** Set by `listKmers`, by offset: the k-mer, or -1 if it has an unknown base. */
const kmers = new StaticArray<i32>(FLANK);

function breakAt(index: i32): Break {
  return changetype<Break>(breaks + index * offsetof<Break>());
}

/** Returns their number. */
function listKmers(bases: usize, length: i32): i32 {
  for (let i = 0, kmer = 0, known = 0; i < length; i++) {
    const base = <i32>load<u8>(bases + i);
    kmer = ((kmer << 2) | (base & 3)) & (KMERS - 1);
    known = base < KNOWN ? 0 : known + 1;
    if (i + 1 >= K) kmers[i + 1 - K] = known >= K ? kmer : -1;
  }
  return length + 1 - K;
}

/** A counting sort, which leaves each k-mer's places in order. */
function indexFlanks(count: i32): void {
  places = allocate(4 * count * (MAX_HOMOLOGY + 1));
  firstPlaces = newSteps(KMERS + 1);
  for (let pass = 0; pass < 2; pass++) {
    for (let index = count - 1; index >= 0; index--) {
      for (let at = listKmers(flanks + index * FLANK, MAX_HOMOLOGY + K) - 1; at >= 0; at--) {
        if (kmers[at] < 0) continue;
        const counter = firstPlaces + 4 * kmers[at];
        store<i32>(counter, load<i32>(counter) + (pass == 0 ? 1 : -1));
        if (pass == 1) store<i32>(places + 4 * load<i32>(counter), index * FLANK + at);
      }
    }
    if (pass == 0) sumSteps(firstPlaces, KMERS + 1);
  }
}

/**
 * The best score of one break's clip against another's flank, from its start, with clip base i over
 * flank base i + shift. A score under `least` may come out too low.
 */
function overlapScore(own: i32, other: i32, shift: i32, least: i32): i32 {
  const clip = clips + own * CLUSTER_BASES;
  const flank = flanks + other * FLANK + shift;
  const length = breakAt(own).length;
  let best = 0;
  for (let i = max(0, -shift), score = 0; score + length - i > max(best, least - 1); i++) {
    const run = inline.always(matchingLength(clip + i, flank + i, length - i));
    best = max(best, score + run);
    score += run - MISMATCH;
    i += run;
    if (i == length) break;
  }
  return best;
}

/** How well each break's clip fits the other's flank; 0 if the first does not fit. */
function scoreOf(own: i32, other: i32, shift: i32): f64 {
  const compared = min(FIRST_BASES, breakAt(own).length + min(0, shift));
  const least = <i32>ceil(MIN_SHARE * <f64>compared);
  const outward = overlapScore(own, other, shift, least);
  if (outward < least) return 0;
  const proof = outward + overlapScore(other, own, shift, 0);
  // Among the copies of a repeat, which all fit, the nearest is the likeliest.
  const distance = abs(breakAt(other).boundary - breakAt(own).boundary);
  return <f64>min(proof, AMPLE_SCORE) - Math.log10(1 + distance) / 10;
}

function findPartner(own: i32, mostPlaces: i32, minScore: f64): void {
  const found = breakAt(own);
  const clip = clips + own * CLUSTER_BASES;
  let best = minScore;
  found.partner = -1;
  for (let at = 0, count = listKmers(clip, found.length); at < count; at++) {
    if (kmers[at] < 0) continue;
    const first = load<i32>(firstPlaces + 4 * kmers[at]);
    const end = load<i32>(firstPlaces + 4 * kmers[at], 4);
    for (let i = first; i < end && end - first <= mostPlaces; i++) {
      const place = load<i32>(places + 4 * i);
      const other = place / FLANK;
      const offset = place % FLANK;
      const isTried =
        at > 0 && offset > 0 && sameBase(load<u8>(clip + at - 1), load<u8>(flanks + place - 1));
      const score = other == own || isTried ? 0 : scoreOf(own, other, offset - at);
      if (score <= best) continue;
      best = score;
      found.partner = other;
      found.shift = offset - at;
    }
  }
}

export function findPartners(list: usize, clipList: usize, flankList: usize, count: i32): void {
  breaks = list;
  clips = clipList;
  flanks = flankList;
  indexFlanks(count);
  // Chance reaches about one point for each factor of 4 in the comparisons that could be made.
  const minScore = 12 + Math.log2(<f64>count * <f64>count * MAX_HOMOLOGY) / 2;
  for (let own = 0; own < count; own++) findPartner(own, MAX_FLANKS + count / 100, minScore);
}
