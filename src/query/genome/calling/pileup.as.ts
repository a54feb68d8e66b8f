// Counts the votes at each place of the region. Nearly every base agrees with the reference, so each
// read is first counted as agreeing throughout, and then corrected where it does not.
import { KNOWN } from '../../../seq/bases';
import { DELETION, MATCH } from '../../../seq/cigar';
import { addExtent, newSteps, sumSteps } from '../../../seq/steps.as';
import { allocate } from '../../../kernel/memory.as';
import { Record } from '../records/records.as';
import { DELETIONS, LEAST_BASE_QUALITY } from '../records/alleles';
import {
  isRealigned,
  loaded,
  placeOf,
  places,
  readCount,
  recordCount,
  recordOf,
  reference,
} from '../records/region.as';

/** The votes at each place; until all reads are counted, how many more than at the place before. */
let depths: usize = 0;
/** Four counts a place: deletions, and then the bases whose code xor the reference's is 1, 2 and 3. */
let dissent: usize = 0;

export function depthAt(place: i32): i32 {
  return load<i32>(depths + 4 * place);
}

export function dissentAt(place: i32): v128 {
  return v128.load(dissent + 16 * place);
}

function against(place: i32): i32 {
  const at = dissent + 16 * place;
  return load<i32>(at) + load<i32>(at, 4) + load<i32>(at, 8) + load<i32>(at, 12);
}

/** The votes at a place for a base's code, or for DELETIONS. */
export function votesFor(place: i32, allele: i32): i32 {
  if (allele == DELETIONS) return load<i32>(dissent + 16 * place);
  const slot = (allele ^ load<u8>(reference + place)) & 3;
  return slot == 0 ? depthAt(place) - against(place) : load<i32>(dissent + 16 * place + 4 * slot);
}

function addDissent(place: i32, slot: i32): void {
  const address = dissent + 16 * place + 4 * slot;
  store<i32>(address, load<i32>(address) + 1);
}

function addBases(bases: usize, place: i32, length: i32): void {
  const under = reference + place;
  const three = i8x16.splat(3);
  const least = i8x16.splat(<i8>(LEAST_BASE_QUALITY << 2));
  addExtent(depths, place, place + length, 1);
  // A word of 64 marks takes a quarter of the unforeseeable branches that one of 16 would.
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
      if (base >> 2 < LEAST_BASE_QUALITY) addExtent(depths, place + at, place + at + 1, -1);
      else addDissent(place + at, (base ^ load<u8>(under + at)) & 3);
    }
  }
}

function addRecord(record: Record): void {
  for (let i = 0, offset = 0, place = placeOf(record); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH) {
      const from = max<i32>(offset, record.voteFrom);
      const to = min<i32>(offset + length, record.voteTo);
      if (from < to) addBases(record.bases + from, place + from - offset, to - from);
    } else if (kind == DELETION && record.votes(offset - 1)) {
      addExtent(depths, place, place + length, 1);
      for (let gone = place; gone < place + length; gone++) addDissent(gone, 0);
    }
    if (kind == MATCH || kind == DELETION) place += length;
    if (kind != DELETION) offset += length;
  }
}

export function countVotes(): void {
  depths = newSteps(places);
  dissent = allocate(16 * places);
  memory.fill(dissent, 0, 16 * places);
  for (let i = 0; i < recordCount; i++) addRecord(changetype<Record>(load<usize>(loaded + 4 * i)));
  for (let read = 0; read < readCount; read++) if (isRealigned(read)) addRecord(recordOf(read));
  sumSteps(depths, places);
}

function isDisputed(place: i32, leastShare: f64, leastVotes: f64): bool {
  const depth = <f64>depthAt(place);
  const isKnown = <i32>load<u8>(reference + place) >= KNOWN;
  const others = isKnown ? <f64>against(place) : depth;
  if (others == 0 || others < leastShare * depth) return false;
  if (4 * others >= depth) return true;
  // Among many votes, scattered errors are no dispute.
  const least = i32x4.splat(<i32>ceil(max(leastVotes, leastShare * depth)));
  return v128.any_true(i32x4.ge_s(dissentAt(place), least));
}

/** The first place in [from, to) where enough reads disagree with the reference; or else `to`. */
export function nextDisputed(from: i32, to: i32, leastShare: f64, leastVotes: f64): i32 {
  const one = i32x4.splat(1);
  for (let place = from; place < to; place++) {
    // Nearly all places fail these three, which take no branch between them.
    const suspect =
      i32(v128.any_true(i32x4.gt_s(dissentAt(place), one))) |
      i32(depthAt(place) <= 16) |
      i32(<i32>load<u8>(reference + place) < KNOWN);
    if (suspect && isDisputed(place, leastShare, leastVotes)) return place;
  }
  return to;
}
