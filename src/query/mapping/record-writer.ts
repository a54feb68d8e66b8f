import {
  FIRST_MATE,
  PAIRED,
  PROPER_PAIR,
  RecordFields,
  Records,
  REVERSE,
  SECOND_MATE,
  SECONDARY,
} from '../records.js';
import type { Mapper } from './mapper.js';
import type { Candidate, Read } from './read.js';

/** `one`: a read with tied places votes at one of them. `all`: it votes at each. */
export type Ties = 'one' | 'all';

export interface RecordOptions {
  ties: Ties;
  keepMatches: boolean;
}

/** Writes the mapper's placements as records. */
export class RecordWriter {
  readonly records = new Records(new Uint8Array(1 << 16), 0);
  /** The most reference bases under one record, clips included. */
  longestSpan = 0;
  private readonly fields = new RecordFields();

  constructor(
    private readonly mapper: Mapper,
    private readonly options: RecordOptions,
  ) {}

  startBatch(lane: number): void {
    this.records.used = 0;
    this.longestSpan = 0;
    this.fields.lane = lane;
  }

  /** Returns whether the read is mapped. */
  write(mate: number, paired: boolean, readIndex: number): boolean {
    const { mapper, fields, options } = this;
    const read = mapper.reads[mate];
    const { chosen, places, ties, quality } = mapper.placements[mate];
    if (!chosen) return false;
    const flags = paired ? PAIRED | (mate === 0 ? FIRST_MATE : SECOND_MATE) : 0;
    const other = paired ? mapper.placements[1 - mate] : undefined;
    fields.readIndex = readIndex;
    fields.quality = quality;
    this.setVotes(read, chosen, other?.chosen, mate);
    this.append(read, chosen, paired && mapper.proper ? flags | PROPER_PAIR : flags);
    if (ties === 1 || (options.ties === 'one' && !options.keepMatches)) return true;
    for (let i = 0; i < ties; i++) {
      const place = places[i];
      if (place === chosen) continue;
      if (options.ties === 'one') fields.voteFrom = fields.voteTo = 0;
      else
        this.setVotes(
          read,
          place,
          other?.places.slice(0, other.ties).find((each) => overlap(each, place)),
          mate,
        );
      this.append(read, place, flags | SECONDARY);
    }
    return true;
  }

  /**
   * Where mates overlap they are one molecule and get one vote: the forward mate votes before the
   * middle of the overlap and the reverse mate after it, each with its better end. This also
   * silences adapter that either read ran into.
   */
  private setVotes(
    read: Read,
    place: Candidate,
    mate: Candidate | undefined,
    mateNumber: number,
  ): void {
    const { fields } = this;
    fields.voteFrom = 0;
    fields.voteTo = read.length;
    if (!mate || !overlap(place, mate)) return;
    const middle = Math.floor(
      (Math.max(place.start, mate.start) + Math.min(place.end, mate.end)) / 2,
    );
    const leads =
      place.strand === mate.strand
        ? (place.start - mate.start || mateNumber - 0.5) < 0
        : place.strand === 0;
    if (leads) fields.voteTo = place.readOffsetAt(middle);
    else fields.voteFrom = place.readOffsetAt(middle);
  }

  private append(read: Read, place: Candidate, flags: number): void {
    const { records } = this;
    this.fields.flags = place.strand === 0 ? flags : flags | REVERSE;
    const record = records.append(place, read.length, this.fields);
    read.copyTo(records.view, records.basesAt(record), place.strand);
    this.longestSpan = Math.max(
      this.longestSpan,
      place.end - place.start + place.leftClip + place.rightClip,
    );
  }
}

function overlap(a: Candidate, b: Candidate): boolean {
  return a.start < b.end && b.start < a.end;
}
