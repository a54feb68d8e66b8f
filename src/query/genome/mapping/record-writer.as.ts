// Writes hits as alignment records.
import {
  FIRST_MATE,
  MATE_REVERSE,
  MATE_UNMAPPED,
  PAIRED,
  PROPER_PAIR,
  REVERSE,
  SECOND_MATE,
  SECONDARY,
  SUPPLEMENTARY,
  UNMAPPED,
} from '../../../formats/sam/sam-flags';
import { copyShort } from '../../../kernel/memory.as';
import { DELETION, MATCH } from '../../../seq/cigar';
import { contigStart, hasCircles, wrapped } from '../../../seq/genome.as';
import { Record, RecordList } from '../records/records.as';
import { alignToContigEnds } from './contig-ends.as';
import { Mate } from './mate.as';
import { voteBoundary, overlap, votesFirst } from './overlap.as';
import { mateShift } from './pairing.as';
import { Candidate } from './read.as';
import { findSplit, split, splitMapq } from './split-reads.as';

export const records = new RecordList();
/** The most reference bases under one record, clips included. */
export let longestSpan = 0;

/** The empty alignment of an unmapped read. */
const noAlignment = new Candidate();
let allTiesVote = false;
let keepMatches = false;
let keepUnmapped = false;
let findDuplicates = false;
let lane = 0;
let group = 0;
let unplacedStart: i64 = 0;

export function useRecordOptions(
  ties: bool,
  matches: bool,
  unmapped: bool,
  duplicates: bool,
): void {
  allTiesVote = ties;
  keepMatches = matches;
  keepUnmapped = unmapped;
  findDuplicates = duplicates;
}

/** `unplaced` is the start given to reads that have no mapped mate either. */
export function startRecords(laneNumber: i32, groupNumber: i32, unplaced: f64, bytes: i32): void {
  records.start(bytes);
  longestSpan = 0;
  lane = laneNumber;
  group = groupNumber;
  unplacedStart = <i64>unplaced;
}

/** The position of a hit's first aligned base that is not in a circle's flank. */
function startOnContig(hit: Candidate): i64 {
  const first = contigStart(hit.contig);
  let position = hit.start;
  for (let i = 0; position <= first && i < hit.opCount; i++) {
    const kind = hit.ops[i] & 15;
    const length = <i64>(hit.ops[i] >> 4);
    if (kind == MATCH && position + length > first) return first;
    if (kind == MATCH || kind == DELETION) position += length;
  }
  return position;
}

function describeMate(record: Record, hit: Candidate, other: Mate): void {
  const chosen = other.chosen;
  record.mateMapq = <u8>other.mapq;
  const placed = chosen ? chosen : hit;
  if (hasCircles && placed !== noAlignment && placed.start < contigStart(placed.contig))
    record.mateSkip = <u8>(startOnContig(placed) - contigStart(placed.contig));
  if (!chosen) {
    record.flags |= <u16>MATE_UNMAPPED;
    return;
  }
  record.flags |= <u16>(MATE_REVERSE * chosen.strand);
  record.mateStart = <f64>(
    (chosen.start + (record.flags & PROPER_PAIR ? mateShift(hit, chosen) : 0))
  );
  record.mateSpan = <u16>(chosen.end - chosen.start);
  record.mateClip = <u16>select(chosen.leftClip, chosen.rightClip, chosen.strand == 0);
}

/** Appends a record that has no vote. */
function append(own: Mate, other: Mate | null, hit: Candidate, flags: i32): Record {
  const length = own.read.length;
  const record = records.append(hit, length + own.textLength);
  record.flags = <u16>(flags | (REVERSE * hit.strand));
  record.readIndex = own.readIndex;
  record.length = <u16>length;
  record.mapq = <u16>own.mapq;
  record.lane = <u16>lane;
  record.group = <u16>group;
  record.textLength = <u16>own.textLength;
  if (other) describeMate(record, hit, other);
  copyShort(record.bases, own.read.bases(hit.strand), length);
  copyShort(record.bases + length, own.text, own.textLength);
  record.clearPadding();
  if ((flags & UNMAPPED) == 0)
    longestSpan = max(longestSpan, <i32>record.span + hit.leftClip + hit.rightClip);
  return record;
}

function giveVote(
  record: Record,
  own: Mate,
  hit: Candidate,
  other: Mate | null,
  otherHit: Candidate | null,
): void {
  record.voteTo = record.length;
  if (!other || !otherHit || !overlap(hit, otherHit)) return;
  const shift = mateShift(hit, otherHit);
  otherHit.move(shift);
  if (votesFirst(hit, otherHit, (record.flags & FIRST_MATE) != 0))
    record.voteTo = <u16>hit.readOffsetAt(voteBoundary(own.read, hit, other.read, otherHit));
  else record.voteFrom = <u16>hit.readOffsetAt(voteBoundary(other.read, otherHit, own.read, hit));
  otherHit.move(-shift);
}

function overlappingTie(other: Mate | null, hit: Candidate): Candidate | null {
  for (let i = 0; other && i < other.ties; i++)
    if (overlap(other.hits[i], hit)) return other.hits[i];
  return null;
}

function writeOtherTies(own: Mate, other: Mate | null, flags: i32, baseQualitySum: u16): void {
  for (let i = 0; i < own.ties; i++) {
    const hit = own.hits[i];
    if (hit === own.chosen) continue;
    const record = append(own, other, hit, flags | SECONDARY);
    record.baseQualitySum = baseQualitySum;
    if (allTiesVote) giveVote(record, own, hit, other, overlappingTie(other, hit));
  }
}

/** Ends the last record with the header and the CIGAR of the read's other part, for its SA tag. */
function addOtherPart(last: Record, part: Candidate, mapq: i32): void {
  const offset = last.address - records.address;
  const other = records.append(part, 0);
  other.flags = <u16>(REVERSE * part.strand);
  other.mapq = <u16>mapq;
  other.clearPadding();
  records.at(offset).size += other.size;
}

/** The supplementary record is flagged as unmapped too, which hides it from all but the BAM file. */
function writeSplit(
  primary: Record,
  own: Mate,
  other: Mate | null,
  hit: Candidate,
  flags: i32,
): void {
  addOtherPart(primary, split, splitMapq);
  const record = append(own, other, split, flags | SUPPLEMENTARY | UNMAPPED);
  record.mapq = <u16>splitMapq;
  addOtherPart(record, hit, own.mapq);
}

function write(own: Mate, other: Mate | null, flags: i32, proper: bool): void {
  const chosen = own.chosen;
  const otherHit = other ? other.chosen : null;
  if (!chosen) {
    noAlignment.start = noAlignment.end = otherHit ? startOnContig(otherHit) : unplacedStart;
    if (keepUnmapped) append(own, other, noAlignment, flags | UNMAPPED);
    return;
  }
  const record = append(own, other, chosen, proper ? flags | PROPER_PAIR : flags);
  giveVote(record, own, chosen, other, otherHit);
  if (findDuplicates) {
    const ofMate = other && otherHit ? other.read.baseQualitySum() : 0;
    record.baseQualitySum = <u16>min(0xffff, own.read.baseQualitySum() + ofMate);
  }
  const baseQualitySum = record.baseQualitySum;
  if (keepUnmapped && findSplit(own, chosen)) writeSplit(record, own, other, chosen, flags);
  if (own.ties > 1 && (allTiesVote || keepMatches))
    writeOtherTies(own, other, flags, baseQualitySum);
}

/** Gives the best hits their final form. On a circle, the middle of each is to lie on the contig. */
function settle(own: Mate): void {
  for (let i = 0; i < own.ties; i++) {
    const hit = own.hits[i];
    alignToContigEnds(own.read, hit);
    if (!hasCircles) continue;
    const middle = (hit.start + hit.end) >> 1;
    hit.move(wrapped(hit.contig, middle) - middle);
  }
}

export function writeSingle(read: Mate): void {
  settle(read);
  write(read, null, 0, false);
}

export function writePair(first: Mate, second: Mate, proper: bool): void {
  settle(first);
  settle(second);
  write(first, second, PAIRED | FIRST_MATE, proper);
  write(second, first, PAIRED | SECOND_MATE, proper);
}
