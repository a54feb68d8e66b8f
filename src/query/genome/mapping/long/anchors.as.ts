// Links a long read's band hits into chains, in one pass along the read. An anchor is one posting of
// one seed. Anchors that follow each other on one diagonal make a stretch, and each stretch follows
// the earlier one that gives it the best chain.
import { bandCount, windowLength } from '../../../../index/band-hashes.as';
import { SEED_ANCHOR, SEED_BYTES } from '../../../../index/bands';
import { allocate } from '../../../../kernel/memory.as';
import { MAX_READ_LENGTH } from '../../../../seq/bases';
import { contigAt, hasCircles, shortestWay, wrapped } from '../../../../seq/genome.as';
import { sortByKey } from '../../../../seq/sorted.as';
import {
  anchorLength,
  denseSeeds,
  listPostings,
  postingAt,
  postingCount,
  seedDensely,
} from '../seeds.as';

/** A commoner key is passed over: a long read has others. */
const MAX_POSTINGS = 64;
/** A chain goes on across so many bases without an anchor, and across so many diagonals. */
export const MAX_GAP = 2000;
const DRIFT_BITS = 8;
export const MAX_DRIFT = 1 << DRIFT_BITS;
/** A stretch takes an anchor that is this near, until it is this long. */
const STRETCH_GAP = 48;
const MAX_STRETCH = 256;
/** Only so many earlier stretches of one bucket are tried, which bounds the work in a tandem repeat. */
const MAX_TRIES = 24;
/** A chain scores this much for each base of the read that its anchors cover. */
export const BASE_SCORE = 16;
const STRETCHES_PER_BLOCK = 1024;

@unmanaged
export class Stretch {
  /** Where the first base of the read, on its strand, would lie. On a circle it is on the contig. */
  diagonal: f64;
  contig: i32;
  strand: i32;
  /** Where its first and last anchors start, in the read as it was sequenced. */
  first: i32;
  last: i32;
  /** That of the chain that ends with it, and what that was before its first anchor. */
  score: i32;
  linkScore: i32;
  /** 1 if one of its seeds has no other posting. */
  isUnique: i32;
  /** 1 once a chain has taken it. */
  isTaken: i32;
  /** The stretches before it: in its chain, in its bucket, and in the order in which they were made. */
  previous: usize;
  inBucket: usize;
  older: usize;
}

/** The last stretch that was made, and how many there are. */
export let newest: usize = 0;
export let stretchCount = 0;
/** Of the read's seeds that have postings: how many there are, and how many were passed over as too common. */
export let knownSeeds = 0;
export let commonSeeds = 0;
let unused: usize = 0;
/** The stretch that took the last anchor, and is likely to take the next. */
let growing: usize = 0;
/** By a hash of strand and diagonal: the newest stretch. */
let buckets: usize = 0;
let bucketShift = 0;

export function stretchAt(address: usize): Stretch {
  return changetype<Stretch>(address);
}

function bucketOf(contig: i32, diagonal: i64, strand: i32): usize {
  const number = <u32>((hasCircles ? wrapped(contig, diagonal) : diagonal) >> DRIFT_BITS);
  return buckets + 4 * (((2 * number + strand) * 0x9e3779b1) >> bucketShift);
}

/** What it costs to go on across some bases and diagonals. */
function linkCost(bases: i32, drift: i32): i32 {
  return (bases >> 4) + 2 * drift + BASE_SCORE * (32 - clz(drift));
}

/** Adds an anchor to a stretch, if it belongs there. */
function joins(stretch: Stretch, diagonal: i64, strand: i32, offset: i32, isUnique: bool): bool {
  const ahead = offset - stretch.last;
  if (<i64>stretch.diagonal != diagonal || stretch.strand != strand) return false;
  if (ahead > STRETCH_GAP || offset - stretch.first > MAX_STRETCH) return false;
  stretch.isUnique |= i32(isUnique);
  growing = changetype<usize>(stretch);
  if (ahead <= 0) return true;
  stretch.score += BASE_SCORE * min(ahead, anchorLength);
  stretch.last = offset;
  return true;
}

function newStretch(): Stretch {
  if (stretchCount++ % STRETCHES_PER_BLOCK == 0)
    unused = allocate(STRETCHES_PER_BLOCK * offsetof<Stretch>());
  const stretch = stretchAt(unused);
  stretch.older = newest;
  stretch.isTaken = 0;
  newest = unused;
  unused += offsetof<Stretch>();
  return stretch;
}

function addAnchor(contig: i32, diagonal: i64, strand: i32, offset: i32, isUnique: bool): void {
  const likely = stretchAt(growing);
  if (growing && likely.contig == contig && joins(likely, diagonal, strand, offset, isUnique))
    return;
  let score = BASE_SCORE * anchorLength;
  let previous: usize = 0;
  for (let side = -MAX_DRIFT; side <= MAX_DRIFT; side += MAX_DRIFT) {
    let address = load<usize>(bucketOf(contig, diagonal + side, strand));
    for (let tries = 0; address && tries < MAX_TRIES; tries++) {
      const earlier = stretchAt(address);
      address = earlier.inBucket;
      if (earlier.first < offset - MAX_GAP - MAX_STRETCH) break;
      if (earlier.contig != contig || earlier.strand != strand) continue;
      if (joins(earlier, diagonal, strand, offset, isUnique)) return;
      const drift = shortestWay(contig, diagonal - <i64>earlier.diagonal);
      if (abs(drift) > MAX_DRIFT) continue;
      const inRead = offset - earlier.last;
      const ahead = min(inRead, inRead + <i32>(strand ? -drift : drift));
      if (ahead <= 0 || inRead > MAX_GAP) continue;
      const gain = BASE_SCORE * min(ahead, anchorLength) - linkCost(ahead, <i32>abs(drift));
      if (earlier.score + gain <= score) continue;
      score = earlier.score + gain;
      previous = changetype<usize>(earlier);
    }
  }
  const stretch = newStretch();
  const bucket = bucketOf(contig, diagonal, strand);
  stretch.diagonal = <f64>diagonal;
  stretch.contig = contig;
  stretch.strand = strand;
  stretch.first = stretch.last = offset;
  stretch.score = score;
  stretch.linkScore = score - BASE_SCORE * anchorLength;
  stretch.isUnique = i32(isUnique);
  stretch.previous = previous;
  stretch.inBucket = load<usize>(bucket);
  store<usize>(bucket, newest);
  if (previous) growing = newest;
}

function addSeed(seed: usize, read: usize, length: i32): void {
  const anchor = load<i32>(seed, SEED_ANCHOR);
  const offset = (anchor >> 1) - <i32>read;
  const count = listPostings(seed);
  // A read that is all repeat would otherwise take many times its length in memory.
  if (count > 1 && stretchCount > STRETCHES_PER_BLOCK + offset / 2) {
    commonSeeds++;
    return;
  }
  for (let i = 0; i < count; i++) {
    const value = postingAt(i);
    const strand = ((<i32>value) ^ anchor) & 1;
    const contig = contigAt(value >> 1);
    const diagonal = (value >> 1) - select(length - offset - anchorLength, offset, strand != 0);
    addAnchor(
      contig,
      hasCircles ? wrapped(contig, diagonal) : diagonal,
      strand,
      offset,
      count == 1,
    );
  }
}

/** The seeds of one piece of a read that have postings, and items that sort them. */
let found: usize = 0;
let items: usize = 0;
let foundCount = 0;

export function allocateSeeds(mostPerBand: i32): void {
  found = allocate(SEED_BYTES * mostPerBand * bandCount);
  items = allocate(8 * mostPerBand * bandCount);
}

function seedPiece(piece: usize, length: i32, band: i32): void {
  const end = seedDensely(piece, length, band, MAX_READ_LENGTH);
  for (let seed = denseSeeds; seed < end; seed += SEED_BYTES) {
    const copy = found + SEED_BYTES * foundCount;
    v128.store(copy, v128.load(seed));
    store<usize>(items + 8 * foundCount, copy);
    store<i32>(items + 8 * foundCount, (load<i32>(seed, SEED_ANCHOR) >> 1) - <i32>piece, 4);
    const count = postingCount(seed);
    foundCount += i32(<u32>(count - 1) < <u32>MAX_POSTINGS);
    knownSeeds += i32(count > 0);
    commonSeeds += i32(count > MAX_POSTINGS);
  }
}

/** Makes the stretches of a read, from every window's first band or from `allBands`. */
export function linkAnchors(read: usize, length: i32, allBands: bool): void {
  bucketShift = max(16, clz(length | 256));
  buckets = allocate(4 << (32 - bucketShift));
  memory.fill(buckets, 0, 4 << (32 - bucketShift));
  newest = growing = stretchCount = knownSeeds = commonSeeds = 0;
  for (let from = 0; from + windowLength <= length; from += MAX_READ_LENGTH - windowLength + 1) {
    foundCount = 0;
    for (let band = 0, bands = allBands ? bandCount : 1; band < bands; band++)
      seedPiece(read + from, min(MAX_READ_LENGTH, length - from), band);
    const sorted = allBands ? sortByKey(items, foundCount) : items;
    for (let i = 0; i < foundCount; i++) addSeed(load<usize>(sorted + 8 * i), read, length);
  }
}
