import {
  FIRST_MATE,
  MATE_REVERSE,
  MATE_UNMAPPED,
  PAIRED,
  PROPER_PAIR,
  REVERSE,
  SECOND_MATE,
  SECONDARY,
  UNMAPPED,
} from '../../formats/sam/sam-flags.js';
import { RecordFields, Records } from '../records.js';
import type { Mapper } from './mapper.js';
import type { Placement } from './placement.js';
import { Candidate, GOOD_BASE, type Read } from './read.js';

/** `one`: a read with tied places votes at one of them. `all`: it votes at each. */
export type Ties = 'one' | 'all';

export interface RecordOptions {
  ties: Ties;
  keepMatches: boolean;
  keepUnmapped: boolean;
  findDuplicates: boolean;
}

/** Writes the mapper's placements as records. */
export class RecordWriter {
  readonly records = new Records(new Uint8Array(1 << 16), 0);
  /** The most reference bases under one record, clips included. */
  longestSpan = 0;
  private readonly fields = new RecordFields();
  private text?: Uint8Array;
  private unplaced = 0;
  /** The empty alignment of an unmapped read. */
  private readonly nowhere = new Candidate();

  constructor(
    private readonly mapper: Mapper,
    private readonly options: RecordOptions,
  ) {}

  /** `unplaced` is the start given to reads that have no mapped mate either. */
  startBatch(lane: number, group: number, unplaced: number): void {
    this.records.used = 0;
    this.longestSpan = 0;
    this.fields.lane = lane;
    this.fields.group = group;
    this.unplaced = unplaced;
  }

  /** Returns whether the read is mapped. `text` is its header line, if that is to be kept. */
  write(mate: number, paired: boolean, readIndex: number, text?: Uint8Array): boolean {
    const { mapper, fields, options } = this;
    const read = mapper.reads[mate];
    const { chosen, places, ties, quality } = mapper.placements[mate];
    if (!chosen && !options.keepUnmapped) return false;
    const other = paired ? mapper.placements[1 - mate] : undefined;
    const flags = other ? this.describeMate(other) | (mate === 0 ? FIRST_MATE : SECOND_MATE) : 0;
    this.text = text;
    fields.textLength = text?.length ?? 0;
    fields.readIndex = readIndex;
    fields.quality = quality;
    if (!chosen) {
      this.nowhere.start = this.nowhere.end = other?.chosen?.start ?? this.unplaced;
      fields.voteFrom = fields.voteTo = 0;
      this.append(read, this.nowhere, flags | UNMAPPED);
      return false;
    }
    if (options.findDuplicates)
      fields.qualitySum = Math.min(
        0xffff,
        read.qualitySum() + (other?.chosen ? mapper.reads[1 - mate].qualitySum() : 0),
      );
    this.setVotes(chosen, other?.chosen, mate);
    this.append(read, chosen, paired && mapper.proper ? flags | PROPER_PAIR : flags);
    if (ties === 1 || (options.ties === 'one' && !options.keepMatches)) return true;
    for (let i = 0; i < ties; i++) {
      const place = places[i];
      if (place === chosen) continue;
      if (options.ties === 'one') fields.voteFrom = fields.voteTo = 0;
      else
        this.setVotes(
          place,
          other?.places.slice(0, other.ties).find((each) => overlap(each, place)),
          mate,
        );
      this.append(read, place, flags | SECONDARY);
    }
    return true;
  }

  /** Fills in the mate's fields, and returns the flags that go with them. */
  private describeMate({ chosen, quality }: Placement): number {
    const { fields } = this;
    fields.mateStart = chosen ? chosen.start : 0;
    fields.mateSpan = chosen ? chosen.end - chosen.start : 0;
    fields.mateClip = !chosen ? 0 : chosen.strand === 0 ? chosen.leftClip : chosen.rightClip;
    fields.mateQuality = quality;
    return PAIRED | (!chosen ? MATE_UNMAPPED : chosen.strand === 1 ? MATE_REVERSE : 0);
  }

  /**
   * Where mates overlap they are one molecule and get one vote: the forward mate votes up to a
   * point in the overlap, and the reverse mate from there. This also silences adapter that either
   * read ran into.
   */
  private setVotes(place: Candidate, other: Candidate | undefined, mate: number): void {
    const { fields } = this;
    const { reads } = this.mapper;
    fields.voteFrom = 0;
    fields.voteTo = reads[mate].length;
    if (!other || !overlap(place, other)) return;
    const leads =
      place.strand === other.strand
        ? (place.start - other.start || mate - 0.5) < 0
        : place.strand === 0;
    if (leads)
      fields.voteTo = place.readOffsetAt(handover(reads[mate], place, reads[1 - mate], other));
    else fields.voteFrom = place.readOffsetAt(handover(reads[1 - mate], other, reads[mate], place));
  }

  private append(read: Read, place: Candidate, flags: number): void {
    const { records } = this;
    this.fields.flags = place.strand === 0 ? flags : flags | REVERSE;
    const record = records.append(place, read.length, this.fields);
    read.copyTo(records.view, records.basesAt(record), place.strand);
    if (this.text) records.bytes.set(this.text, records.basesAt(record) + read.length);
    this.longestSpan = Math.max(
      this.longestSpan,
      place.end - place.start + place.leftClip + place.rightClip,
    );
  }
}

function overlap(a: Candidate, b: Candidate): boolean {
  return a.start < b.end && b.start < a.end;
}

/** The position at which the vote passes between mates so that most good bases count, or else the middle. */
function handover(left: Read, leftPlace: Candidate, right: Read, rightPlace: Candidate): number {
  const from = Math.max(leftPlace.start, rightPlace.start);
  const leftFrom = leftPlace.readOffsetAt(from);
  const rightFrom = rightPlace.readOffsetAt(from);
  const length = Math.min(
    Math.min(leftPlace.end, rightPlace.end) - from,
    left.length - leftFrom,
    right.length - rightFrom,
  );
  const leftBases = left.bases(leftPlace.strand);
  const rightBases = right.bases(rightPlace.strand);
  let best = 0;
  for (let i = 1, gain = 0, bestGain = 0; i <= length; i++) {
    gain +=
      +(leftBases[leftFrom + i - 1] >= GOOD_BASE) - +(rightBases[rightFrom + i - 1] >= GOOD_BASE);
    if (
      gain < bestGain ||
      (gain === bestGain && Math.abs(2 * i - length) >= Math.abs(2 * best - length))
    )
      continue;
    best = i;
    bestGain = gain;
  }
  return from + best;
}
