// The alignment record, which the map stage writes and the call stage reads. It is a multiple of
// 8 bytes long: a header, the CIGAR as 16-bit operations, the read's base bytes on the reference's
// strand, and its header line if that is kept. A record is addressed by its offset in bytes.
// records.as.ts describes the fields, and writes them.
import { DUPLICATE, MATE_REVERSE, REVERSE } from '../../../formats/sam/sam-flags.js';
import { cigarText, clipOf } from '../../../seq/cigar.js';

// 64-bit floats
const START = 0;
const READ_INDEX = 1;
const MATE_START = 2;
// 16-bit fields
const SIZE = 12;
/** With SAM's values. */
const FLAGS = 13;
const LENGTH = 14;
const SPAN = 15;
const OP_COUNT = 16;
const QUALITY = 17;
const EDITS = 18;
const LANE = 19;
const VOTE_FROM = 20;
const VOTE_TO = 21;
const TEXT_LENGTH = 22;
const MATE_SPAN = 23;
const MATE_QUALITY = 24;
const MATE_CLIP = 25;
const QUALITY_SUM = 26;
const GROUP = 27;
export const HEADER_BYTES = 56;

/** The least mapping quality of a read whose place is taken as certain. */
export const CONFIDENT = 20;

/** Reads the records in a buffer. */
export class Records {
  private readonly halves: Uint16Array;
  private readonly floats: Float64Array;

  /** `bytes` must start its buffer. */
  constructor(readonly bytes: Uint8Array) {
    this.halves = new Uint16Array(bytes.buffer, 0, Math.floor(bytes.length / 2));
    this.floats = new Float64Array(bytes.buffer, 0, Math.floor(bytes.length / 8));
  }

  next(record: number): number {
    return record + 8 * this.halves[(record >>> 1) + SIZE];
  }

  start(record: number): number {
    return this.floats[(record >>> 3) + START];
  }

  /** Reference bases covered. */
  span(record: number): number {
    return this.halves[(record >>> 1) + SPAN];
  }

  flags(record: number): number {
    return this.halves[(record >>> 1) + FLAGS];
  }

  /** Bases in the read. */
  length(record: number): number {
    return this.halves[(record >>> 1) + LENGTH];
  }

  quality(record: number): number {
    return this.halves[(record >>> 1) + QUALITY];
  }

  edits(record: number): number {
    return this.halves[(record >>> 1) + EDITS];
  }

  lane(record: number): number {
    return this.halves[(record >>> 1) + LANE];
  }

  readIndex(record: number): number {
    return this.floats[(record >>> 3) + READ_INDEX];
  }

  voteFrom(record: number): number {
    return this.halves[(record >>> 1) + VOTE_FROM];
  }

  voteTo(record: number): number {
    return this.halves[(record >>> 1) + VOTE_TO];
  }

  mateStart(record: number): number {
    return this.floats[(record >>> 3) + MATE_START];
  }

  mateSpan(record: number): number {
    return this.halves[(record >>> 1) + MATE_SPAN];
  }

  mateQuality(record: number): number {
    return this.halves[(record >>> 1) + MATE_QUALITY];
  }

  qualitySum(record: number): number {
    return this.halves[(record >>> 1) + QUALITY_SUM];
  }

  group(record: number): number {
    return this.halves[(record >>> 1) + GROUP];
  }

  leftClip(record: number): number {
    return clipOf(this.op(record, 0));
  }

  rightClip(record: number): number {
    return clipOf(this.op(record, this.opCount(record) - 1));
  }

  /** Where the first base that was sequenced would lie without clipping. */
  fivePrime(record: number): number {
    return this.flags(record) & REVERSE
      ? this.start(record) + this.span(record) - 1 + this.rightClip(record)
      : this.start(record) - this.leftClip(record);
  }

  mateFivePrime(record: number): number {
    const clip = this.halves[(record >>> 1) + MATE_CLIP];
    const start = this.mateStart(record);
    return this.flags(record) & MATE_REVERSE
      ? start + this.mateSpan(record) - 1 + clip
      : start - clip;
  }

  /** A duplicate has no vote. */
  markDuplicate(record: number): void {
    const at = record >>> 1;
    this.halves[at + FLAGS] |= DUPLICATE;
    this.halves[at + VOTE_FROM] = this.halves[at + VOTE_TO] = 0;
  }

  /** The read's header line, or nothing if it was not kept. */
  text(record: number): Buffer {
    const from = this.basesAt(record) + this.length(record);
    return Buffer.from(this.bytes.buffer, from, this.halves[(record >>> 1) + TEXT_LENGTH]);
  }

  opCount(record: number): number {
    return this.halves[(record >>> 1) + OP_COUNT];
  }

  op(record: number, index: number): number {
    return this.halves[((record + HEADER_BYTES) >>> 1) + index];
  }

  /** Where the record's bases start in `bytes`. */
  basesAt(record: number): number {
    return record + HEADER_BYTES + 2 * this.opCount(record);
  }

  cigar(record: number): string {
    const from = (record + HEADER_BYTES) >>> 1;
    return cigarText(this.halves, from, from + this.opCount(record));
  }
}
