// Gives each position of the region the number of its tally.
import { KNOWN } from '../../../seq/bases';
import { letterAt } from '../../../seq/genome.as';
import {
  BASE,
  COUNTS,
  INSERTION,
  REF,
  TALLY_FIELDS,
  VOTES,
} from '../../../storage/sqlite/genome/palette';
import { allocate } from '../../../kernel/memory.as';
import { DELETIONS } from '../records/alleles';
import { encodePalette, numberOf, startPalette, TALLY_BYTES } from './palette.as';
import { confidentDepthAt, mismatchesAt, votesFor } from './pileup.as';
import { depthAt, origin, reference } from '../records/region.as';

const N = 78;
/** A, C, G and T in ASCII. */
const LETTERS = 0x54474341;
/** Positions up to this depth, with no allele but the reference's seen twice, skip hashing. */
const PLAIN_DEPTHS = 256;

/** Votes in the region, and positions with a call. */
export let votes: f64 = 0;
export let called = 0;

const tally = new StaticArray<i32>(TALLY_FIELDS);
/** By depth, base and which alleles are seen once: the tally's number, or -1. */
const plain = new StaticArray<i32>(PLAIN_DEPTHS << 6);
/** A tally's number, or -1, for each of `positions` positions from `firstPos` on. */
let numbers: usize = 0;
let firstPos = 0;
let positions = 0;
let minDepth = 0;

export function startTallies(from: i32, to: i32, depthForCall: i32): void {
  firstPos = from;
  positions = to - from;
  minDepth = depthForCall;
  votes = called = 0;
  numbers = allocate(4 * positions);
  memory.fill(numbers, 255, 4 * positions);
  memory.fill(changetype<usize>(plain), 255, 4 * plain.length);
  startPalette(positions);
}

function numberAt(pos: i32): usize {
  return numbers + 4 * (pos - firstPos);
}

/**
 * Tallies a position. `base` is ASCII, or 0 to let the reference's stand, given enough confident votes. `alleles`
 * has a bit for each that the base stands for; with none, the commonest gives the votes.
 */
export function tallyPosition(pos: i32, base: i32, alleles: i32, insertion: i32): void {
  let most = 0;
  let chosen = 0;
  for (let allele = 0; allele <= DELETIONS; allele++) {
    const count = (tally[COUNTS + allele] = votesFor(pos, allele));
    most = max(most, count);
    chosen += count * ((alleles >> allele) & 1);
  }
  const own = <i32>load<u8>(reference + pos);
  tally[REF] = own >= KNOWN ? (LETTERS >> (8 * (own & 3))) & 255 : letterAt(origin + pos);
  tally[BASE] = base ? base : own >= KNOWN && confidentDepthAt(pos) >= minDepth ? tally[REF] : N;
  tally[VOTES] = alleles ? chosen : most;
  tally[INSERTION] = insertion;
  votes += depthAt(pos);
  called += i32(tally[BASE] != N);
  store<i32>(numberAt(pos), numberOf(changetype<usize>(tally)));
}

export function tallyUndisputed(from: i32, to: i32): void {
  const one = i32x4.splat(1);
  let plainVotes = 0;
  let plainCalled = 0;
  for (let pos = from; pos < to; pos++) {
    const depth = depthAt(pos);
    const mismatches = mismatchesAt(pos);
    const own = <i32>load<u8>(reference + pos);
    const isCalled = depth >= minDepth;
    const isPlain =
      depth < PLAIN_DEPTHS &&
      isCalled == confidentDepthAt(pos) >= minDepth &&
      own >= KNOWN &&
      !v128.any_true(i32x4.gt_s(mismatches, one));
    const kind = (depth << 6) | ((own & 3) << 4) | i32x4.bitmask(i32x4.eq(mismatches, one));
    if (isPlain && plain[kind] >= 0) {
      store<i32>(numberAt(pos), plain[kind]);
      plainVotes += depth;
      plainCalled += i32(isCalled);
      continue;
    }
    tallyPosition(pos, 0, 0, 0);
    if (isPlain) plain[kind] = load<i32>(numberAt(pos));
  }
  votes += plainVotes;
  called += plainCalled;
}

/** Gives the positions in [from, to) that have no tally the one that has no base. */
export function tallyBlank(from: i32, to: i32): void {
  memory.fill(changetype<usize>(tally), 0, TALLY_BYTES);
  for (let at = numberAt(from); at < numberAt(to); at += 4)
    if (load<i32>(at) < 0) store<i32>(at, numberOf(changetype<usize>(tally)));
}

export function finishTallies(): void {
  encodePalette(numbers, positions);
}
