// Collects the votes at one site, a read at a time. ballot.ts reads them.
import { REVERSE } from '../../../formats/sam/sam-flags';
import { sameBase } from '../../../seq/bases.as';
import { contigAt, contigEnd, contigStart } from '../../../seq/genome.as';
import { Record } from '../records/records.as';
import { DELETIONS, LEAST_BASE_QUALITY } from '../records/alleles';
import { Gaps, indelAt } from '../records/indels.as';
import {
  ABSENT,
  DELETED,
  endOf,
  firstFrom,
  offsetAt,
  origin,
  reach,
  recordOf,
  startOf,
} from '../records/region.as';

/** No read is trusted beyond this: errors from PCR and mapping are not in its base qualities. */
const MOST_WEIGHT = 30;
/** A read with tied places is still right about one time in two. */
const TIED_WEIGHT = 3;
/** Bases at each end of an alignment in which a mismatch is cheaper than a clip. */
const READ_END = 5;

const gaps = new Gaps();
/** Three words for each vote: allele, weight and strand. */
let votes: usize = 0;
/** Three words for each allele: its votes, their weight, and 1 if any is from well inside a read. */
let totals: usize = 0;
let count = 0;

export function useBallot(voteList: usize, alleleList: usize): void {
  votes = voteList;
  totals = alleleList;
}

function open(alleles: i32): void {
  count = 0;
  memory.fill(totals, 0, 12 * alleles);
}

function cast(record: Record, allele: i32, quality: i32, inside: bool): void {
  const weight = min(min(quality, MOST_WEIGHT), TIED_WEIGHT + record.quality);
  const vote = votes + 12 * count++;
  store<i32>(vote, allele);
  store<i32>(vote, weight, 4);
  store<i32>(vote, i32((record.flags & REVERSE) != 0), 8);
  const total = totals + 12 * allele;
  store<i32>(total, load<i32>(total) + 1);
  store<i32>(total, load<i32>(total, 4) + weight, 4);
  store<i32>(total, load<i32>(total, 8) | i32(inside), 8);
}

/** Just past a junction or an unseen gap, every read that ends there shows the same false base. */
function isInside(read: i32, place: i32): bool {
  if (place - startOf(read) >= READ_END && endOf(read) - place > READ_END) return true;
  const position = origin + place;
  const contig = contigAt(position);
  return position - contigStart(contig) < READ_END || contigEnd(contig) - position <= READ_END;
}

/** Returns the number of votes. */
export function castBases(place: i32): i32 {
  open(DELETIONS + 1);
  for (let read = firstFrom(place - reach), end = firstFrom(place + 1); read < end; read++) {
    const offset = offsetAt(read, place);
    const record = recordOf(read);
    if (offset == DELETED) cast(record, DELETIONS, MOST_WEIGHT, true);
    if (offset < 0) continue;
    const base = <i32>load<u8>(record.bases + offset);
    if (base >> 2 >= LEAST_BASE_QUALITY) cast(record, base & 3, base >> 2, isInside(read, place));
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

/** A read with no gap at the indels' anchor votes only if it goes past the place `lastNeeded`. */
export function castGaps(indels: usize, kinds: i32, lastNeeded: i32, quality: i32): i32 {
  const anchor = indelAt(indels, 0).anchor;
  open(kinds + 2);
  for (let read = firstFrom(anchor - reach), end = firstFrom(anchor + 1); read < end; read++) {
    const offset = offsetAt(read, anchor);
    if (offset == ABSENT) continue;
    const record = recordOf(read);
    gaps.read(record);
    let gap = record.opCount < 3 ? gaps.count : 0;
    while (gap < gaps.count && gaps.anchors[gap] != anchor) gap++;
    if (gap < gaps.count) {
      const kind = nearestIndel(indels, kinds, gaps.lengths[gap], record.bases + gaps.offsets[gap]);
      cast(record, kind + 1, quality, true);
    } else if (offset == DELETED) cast(record, kinds + 1, quality, true);
    else if (endOf(read) > lastNeeded) cast(record, 0, quality, true);
  }
  return count;
}
