// Collects the votes at one site, a read at a time. ballot.ts reads them.
import { REVERSE } from '../../../formats/sam/sam-flags';
import { sameBase } from '../../../seq/bases.as';
import { contigAt, flankEnd, flankStart } from '../../../seq/genome.as';
import { Record } from '../records/records.as';
import { DELETIONS } from '../records/alleles';
import { Gaps, Indel, indelAt } from '../records/indels.as';
import {
  ABSENT,
  areTiles,
  DELETED,
  endOf,
  firstFrom,
  offsetAt,
  origin,
  reach,
  recordOf,
  startOf,
} from '../records/region.as';
import { LENGTH_PARTS } from './displaced-gaps';
import { minBaseQuality } from './pileup.as';

/** No read is trusted beyond this: errors from PCR and mapping are not in its base qualities. */
const MAX_WEIGHT = 30;
/** A read of mapping quality 0 is still right about one time in two. */
const TIED_WEIGHT = 3;
/** A vote of this weight is good: it is seldom a sequencing error. */
const GOOD_WEIGHT = 20;
/** Bases at each end of an alignment in which a mismatch is cheaper than a clip. */
const READ_END = 5;

/** One read's vote. */
@unmanaged
export class Vote {
  allele: i32;
  /** The Phred-scaled chance that the vote is wrong. */
  weight: i32;
  /** 1 for the reverse strand. */
  strand: i32;
}

/** The votes for one allele. */
@unmanaged
export class Total {
  reads: i32;
  weight: i32;
  good: i32;
  /** How many are on the reverse strand, and the sum of their mapping qualities. */
  reverse: i32;
  mapq: i32;
  /** 1 if any of them is from well inside a read. */
  inside: i32;
}

const gaps = new Gaps();
/** The addresses of a list of `Vote`, and of a `Total` for each allele. */
let votes: usize = 0;
let totals: usize = 0;
let count = 0;
let minMapq = 0;
let forwardLimit = 0;
let reverseLimit = 0;

/** `forward` and `reverse` are the most that a base of each strand may weigh. */
export function useBallot(voteList: usize, alleleList: usize, forward: i32, reverse: i32): void {
  forwardLimit = forward;
  reverseLimit = reverse;
  votes = voteList;
  totals = alleleList;
}

function open(alleles: i32, mapq: i32): void {
  minMapq = mapq;
  count = 0;
  memory.fill(totals, 0, offsetof<Total>() * alleles);
}

function totalOf(allele: i32): Total {
  return changetype<Total>(totals + offsetof<Total>() * allele);
}

export function dissent(named: i32): i32 {
  let second = 0;
  for (let allele = 0, most = 0; allele < named; allele++) {
    second = max(second, min(most, totalOf(allele).good));
    most = max(most, totalOf(allele).good);
  }
  return second;
}

export function allDissent(named: i32): i32 {
  let others = 0;
  for (let allele = 0, most = 0; allele < named; allele++) {
    others += min(most, totalOf(allele).good);
    most = max(most, totalOf(allele).good);
  }
  return others;
}

function cast(record: Record, allele: i32, baseQuality: i32, inside: bool): void {
  if (<i32>record.mapq < minMapq) return;
  const weight = min(min(baseQuality, MAX_WEIGHT), TIED_WEIGHT + record.mapq);
  const vote = changetype<Vote>(votes + offsetof<Vote>() * count++);
  vote.allele = allele;
  vote.weight = weight;
  vote.strand = i32((record.flags & REVERSE) != 0);
  const total = totalOf(allele);
  total.reads++;
  total.weight += weight;
  total.good += i32(weight >= GOOD_WEIGHT);
  total.reverse += vote.strand;
  total.mapq += record.mapq;
  total.inside |= i32(inside);
}

/** Just past a junction or an unseen gap, every read that ends there shows the same false base. */
function isInside(read: i32, pos: i32): bool {
  if (pos - startOf(read) >= READ_END && endOf(read) - pos > READ_END) return true;
  const position = origin + pos;
  const contig = contigAt(position);
  return position - flankStart(contig) < READ_END || flankEnd(contig) - position <= READ_END;
}

/** Collects the votes of reads with at least this mapping quality, and returns their number. */
export function castBases(pos: i32, mapq: i32, withDeletions: bool): i32 {
  open(DELETIONS + 1, mapq);
  for (let read = firstFrom(pos - reach), end = firstFrom(pos + 1); read < end; read++) {
    if (endOf(read) <= pos) continue;
    const offset = inline.always(offsetAt(read, pos));
    const record = recordOf(read);
    if (offset == DELETED && withDeletions) cast(record, DELETIONS, MAX_WEIGHT, true);
    if (offset < 0) continue;
    const base = <i32>load<u8>(record.bases + offset);
    if (base >> 2 < minBaseQuality) continue;
    // Once an allele is known to be inside a read, no other read need be asked.
    const inside = totalOf(base & 3).inside == 0 && isInside(read, pos);
    const limit = select(reverseLimit, forwardLimit, (record.flags & REVERSE) != 0);
    inline.always(cast(record, base & 3, min(limit, base >> 2), inside));
  }
  return count;
}

/** Which of some indels a read's gap is, allowing for errors in it; or else their number. */
function nearestIndel(indels: usize, kinds: i32, length: i32, inserted: usize): i32 {
  let nearest = kinds;
  for (let kind = 0, fewest = i32.MAX_VALUE; kind < kinds; kind++) {
    const indel = indelAt(indels, kind);
    if (indel.length != length) continue;
    let differences = 0;
    for (let i = 0; i < length; i++)
      differences += i32(!sameBase(load<u8>(inserted + i), load<u8>(indel.inserted + i)));
    if (differences >= fewest) continue;
    nearest = kind;
    fewest = differences;
  }
  return nearest;
}

/** Whether the read in `gaps` has an indel, or nearly, within so many positions of its repeat. */
function hasDisplaced(indel: Indel, distance: i32): bool {
  for (let gap = 0; gap < gaps.count; gap++) {
    const anchor = gaps.anchors[gap];
    if (anchor < indel.anchor - distance || anchor > indel.tractEnd + distance) continue;
    if (abs(gaps.lengths[gap] - indel.length) * LENGTH_PARTS <= abs(indel.length)) return true;
  }
  return false;
}

/**
 * A read with no gap at the indels' anchor votes only if it goes past the position `lastNeeded`. Given
 * a `displacement`, a read whose gap lies elsewhere may vote for the indel numbered `leader`.
 */
export function castGaps(
  indels: usize,
  kinds: i32,
  lastNeeded: i32,
  baseQuality: i32,
  mapq: i32,
  leader: i32,
  displacement: i32,
): i32 {
  const anchor = indelAt(indels, 0).anchor;
  open(kinds + 2, mapq);
  for (let read = firstFrom(anchor - reach), end = firstFrom(anchor + 1); read < end; read++) {
    const offset = offsetAt(read, anchor);
    if (offset == ABSENT) continue;
    const record = recordOf(read);
    gaps.read(record);
    let gap = record.opCount < 3 ? gaps.count : 0;
    while (gap < gaps.count && gaps.anchors[gap] != anchor) gap++;
    const hasGap = gap < gaps.count;
    const kind = hasGap
      ? nearestIndel(indels, kinds, gaps.lengths[gap], record.bases + gaps.offsets[gap])
      : kinds;
    if (kind < kinds) cast(record, kind + 1, baseQuality, true);
    else if (displacement > 0 && hasDisplaced(indelAt(indels, leader), displacement))
      cast(record, leader + 1, baseQuality, true);
    else if (hasGap || offset == DELETED) cast(record, kinds + 1, baseQuality, true);
    else if (endOf(read) + (areTiles ? record.alignedAfter : 0) > lastNeeded)
      cast(record, 0, baseQuality, true);
  }
  return count;
}
