// Counts the votes at each position of the region. Nearly every base agrees with the reference, so each
// read is first counted as agreeing throughout, and then corrected where it does not.
import { KNOWN } from '../../../seq/bases';
import { DELETION, MATCH } from '../../../seq/cigar';
import { addExtent, newSteps, sumSteps } from '../../../seq/steps.as';
import { allocate } from '../../../kernel/memory.as';
import { Record } from '../records/records.as';
import { DELETIONS } from '../records/alleles';
import {
  clearDepths,
  depthAt,
  depths,
  isRealigned,
  loaded,
  startPos,
  positions,
  readCount,
  recordCount,
  recordOf,
  reference,
} from '../records/region.as';

/** Four counts a position: deletions, and then the bases whose code xor the reference's is 1, 2 and 3. */
let mismatches: usize = 0;
/** The votes at each position that cannot decide a call: those of reads below `minMapq`. */
let undecisive: usize = 0;

export let minMapq = 0;
export let minBaseQuality = 0;
/** The aligned bases that were seen, and those whose quality was too low to vote. */
export let alignedBases: f64 = 0;
export let lowQualityBases: f64 = 0;

export function confidentDepthAt(pos: i32): i32 {
  return depthAt(pos) - load<i32>(undecisive + 4 * pos);
}

/** Keeps the votes at positions [from, to) from deciding a call. */
export function maskPositions(from: i32, to: i32): void {
  memory.copy(undecisive + 4 * from, depths + 4 * from, 4 * (to - from));
}

function addVotes(from: i32, to: i32, votes: i32, isConfident: bool): void {
  addExtent(depths, from, to, votes);
  if (!isConfident) addExtent(undecisive, from, to, votes);
}

export function mismatchesAt(pos: i32): v128 {
  return v128.load(mismatches + 16 * pos);
}

function nonReferenceVotes(pos: i32): i32 {
  const at = mismatches + 16 * pos;
  return load<i32>(at) + load<i32>(at, 4) + load<i32>(at, 8) + load<i32>(at, 12);
}

/** The votes at a position for a base's code, or for DELETIONS. */
export function votesFor(pos: i32, allele: i32): i32 {
  if (allele == DELETIONS) return load<i32>(mismatches + 16 * pos);
  const slot = (allele ^ load<u8>(reference + pos)) & 3;
  return slot == 0
    ? depthAt(pos) - nonReferenceVotes(pos)
    : load<i32>(mismatches + 16 * pos + 4 * slot);
}

function addMismatch(pos: i32, slot: i32): void {
  const address = mismatches + 16 * pos + 4 * slot;
  store<i32>(address, load<i32>(address) + 1);
}

function addBases(bases: usize, pos: i32, length: i32, isConfident: bool): void {
  const under = reference + pos;
  const three = i8x16.splat(3);
  const least = i8x16.splat(<i8>(minBaseQuality << 2));
  addVotes(pos, pos + length, 1, isConfident);
  alignedBases += length;
  // Mismatches are gathered 64 bases at a time, since each pass of the loop below may mispredict.
  for (let from = 0; from < length; from += 64) {
    let odd: u64 = 0;
    for (let at = from, end = min(length, from + 64); at < end; at += 16) {
      const own = v128.load(bases + at);
      const same = i8x16.eq(v128.and(own, three), v128.and(v128.load(under + at), three));
      odd |= (<u64>(i8x16.bitmask(v128.and(same, i8x16.ge_u(own, least))) ^ 0xffff)) << (<u64>at);
    }
    for (odd &= ~(<u64>0) >> (<u64>max(0, from + 64 - length)); odd != 0; odd &= odd - 1) {
      const at = from + <i32>ctz(odd);
      const base = <i32>load<u8>(bases + at);
      if (base >> 2 >= minBaseQuality) addMismatch(pos + at, (base ^ load<u8>(under + at)) & 3);
      else {
        addVotes(pos + at, pos + at + 1, -1, isConfident);
        lowQualityBases++;
      }
    }
  }
}

function addRecord(record: Record): void {
  const isConfident = <i32>record.mapq >= minMapq;
  for (let i = 0, offset = 0, pos = startPos(record); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH) {
      const from = max<i32>(offset, record.voteFrom);
      const to = min<i32>(offset + length, record.voteTo);
      if (from < to) addBases(record.bases + from, pos + from - offset, to - from, isConfident);
    } else if (kind == DELETION && record.votes(offset - 1)) {
      addVotes(pos, pos + length, 1, isConfident);
      for (let gone = pos; gone < pos + length; gone++) addMismatch(gone, 0);
    }
    if (kind == MATCH || kind == DELETION) pos += length;
    if (kind != DELETION) offset += length;
  }
}

export function countVotes(mapq: i32, baseQuality: i32): void {
  minMapq = mapq;
  // An unknown base has quality 0.
  minBaseQuality = max(1, baseQuality);
  alignedBases = lowQualityBases = 0;
  clearDepths();
  undecisive = newSteps(positions);
  mismatches = allocate(16 * positions);
  memory.fill(mismatches, 0, 16 * positions);
  for (let i = 0; i < recordCount; i++) addRecord(changetype<Record>(load<usize>(loaded + 4 * i)));
  for (let read = 0; read < readCount; read++) if (isRealigned(read)) addRecord(recordOf(read));
  sumSteps(depths, positions);
  sumSteps(undecisive, positions);
}

function isDisputed(pos: i32, minShare: f64, minVotes: f64, maxDissent: f64): bool {
  const depth = <f64>confidentDepthAt(pos);
  const isKnown = <i32>load<u8>(reference + pos) >= KNOWN;
  const others = <f64>(isKnown ? nonReferenceVotes(pos) : depthAt(pos));
  if (others > maxDissent * depth) return true;
  // Among many votes, scattered errors are no dispute.
  const least = i32x4.splat(<i32>ceil(max(minVotes, minShare * depth)));
  return v128.any_true(i32x4.ge_s(mismatchesAt(pos), least));
}

/**
 * The first position in [from, to) that needs a ballot, or else `to`. It does if one allele other
 * than the reference's has `minShare` and `minVotes`, or if all of them have over `maxDissent`.
 */
export function nextDisputed(
  from: i32,
  to: i32,
  minShare: f64,
  minVotes: f64,
  maxDissent: f64,
): i32 {
  const one = i32x4.splat(1);
  // Above this depth, a single vote for each allele is no dispute.
  const shallow = <i32>min(1e9, 4 / maxDissent);
  for (let pos = from; pos < to; pos++) {
    // These three tests rule out nearly all positions, and are joined without branches for speed.
    const suspect =
      i32(v128.any_true(i32x4.gt_s(mismatchesAt(pos), one))) |
      (i32(confidentDepthAt(pos) <= shallow) & i32(v128.any_true(mismatchesAt(pos)))) |
      i32(<i32>load<u8>(reference + pos) < KNOWN);
    if (suspect && isDisputed(pos, minShare, minVotes, maxDissent)) return pos;
  }
  return to;
}
