// The alignment record, which the map stage writes and the call stage reads. It is a multiple of
// 8 bytes long: a header, the CIGAR as 16-bit operations, the read's base bytes on the reference's
// strand, and its header line if that is kept. A record is addressed by its offset in bytes.
import { DUPLICATE, MATE_REVERSE, REVERSE } from '../formats/sam/sam-flags.js';
import type { Alignment } from '../seq/alignment.js';
import { SOFT_CLIP } from '../seq/cigar.js';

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

/** What a record holds beside its alignment and bases. */
export class RecordFields {
  flags = 0;
  /** Mapping quality. */
  quality = 0;
  lane = 0;
  /** The read's place in its file, from 0. */
  readIndex = 0;
  /** Only the bases at offsets [voteFrom, voteTo) vote. */
  voteFrom = 0;
  voteTo = 0;
  mateStart = 0;
  mateSpan = 0;
  mateQuality = 0;
  /** The bases clipped from the mate's 5' end. */
  mateClip = 0;
  /** The sum of the good qualities of the read and its mate, if duplicates are sought. */
  qualitySum = 0;
  /** The read group's number. */
  group = 0;
  /** The length of the read's header line, if it is kept. */
  textLength = 0;
}

/** A buffer of records that grows as they are appended. */
export class Records {
  bytes!: Uint8Array;
  view!: DataView;
  /** The end of the last record. */
  used: number;
  private halves!: Uint16Array;
  private floats!: Float64Array;

  /** `bytes` must start its buffer. */
  constructor(bytes: Uint8Array, used = bytes.length) {
    this.adopt(bytes);
    this.used = used;
  }

  /** Replaces the records with a copy of these, and keeps room to append some. */
  load(bytes: Uint8Array): this {
    if (this.bytes.length < 1.05 * bytes.length)
      this.adopt(new Uint8Array(8 * Math.ceil(bytes.length / 6)));
    this.bytes.set(bytes);
    this.used = bytes.length;
    return this;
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

  /** Where the first base that was sequenced would lie without clipping. */
  fivePrime(record: number): number {
    const reverse = this.flags(record) & REVERSE;
    const op = this.op(record, reverse ? this.opCount(record) - 1 : 0);
    const clip = (op & 15) === SOFT_CLIP ? op >> 4 : 0;
    return reverse ? this.start(record) + this.span(record) - 1 + clip : this.start(record) - clip;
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

  readAlignment(record: number, out: Alignment): Alignment {
    out.start = this.start(record);
    out.end = out.start + this.span(record);
    out.edits = this.edits(record);
    out.opCount = this.opCount(record);
    for (let i = 0; i < out.opCount; i++) out.ops[i] = this.op(record, i);
    return out;
  }

  /** Appends a record whose `length` bases, and text, the caller then writes at `basesAt`. */
  append(alignment: Alignment, length: number, fields: RecordFields): number {
    const record = this.allocate(HEADER_BYTES + 2 * alignment.opCount + length + fields.textLength);
    const { halves } = this;
    const at = record >>> 1;
    this.floats[(record >>> 3) + READ_INDEX] = fields.readIndex;
    this.floats[(record >>> 3) + MATE_START] = fields.mateStart;
    halves[at + MATE_SPAN] = fields.mateSpan;
    halves[at + MATE_CLIP] = fields.mateClip;
    halves[at + QUALITY_SUM] = fields.qualitySum;
    halves[at + GROUP] = fields.group;
    halves[at + MATE_QUALITY] = fields.mateQuality;
    halves[at + TEXT_LENGTH] = fields.textLength;
    halves[at + FLAGS] = fields.flags;
    halves[at + LENGTH] = length;
    halves[at + QUALITY] = fields.quality;
    halves[at + LANE] = fields.lane;
    halves[at + VOTE_FROM] = fields.voteFrom;
    halves[at + VOTE_TO] = fields.voteTo;
    this.writeAlignment(record, alignment);
    return record;
  }

  /** Appends a copy of a record under another alignment. */
  realigned(record: number, alignment: Alignment): number {
    const bases = this.basesAt(record);
    const end = this.next(record);
    const copy = this.allocate(HEADER_BYTES + 2 * alignment.opCount + end - bases);
    this.bytes.copyWithin(copy, record, record + HEADER_BYTES);
    this.halves[(copy >>> 1) + SIZE] = (this.used - copy) >>> 3;
    this.writeAlignment(copy, alignment);
    this.bytes.copyWithin(this.basesAt(copy), bases, end);
    return copy;
  }

  private writeAlignment(record: number, { start, end, edits, ops, opCount }: Alignment): void {
    const { halves } = this;
    const at = record >>> 1;
    this.floats[(record >>> 3) + START] = start;
    halves[at + SPAN] = end - start;
    halves[at + EDITS] = edits;
    halves[at + OP_COUNT] = opCount;
    for (let i = 0; i < opCount; i++) halves[at + HEADER_BYTES / 2 + i] = ops[i];
  }

  private allocate(bytes: number): number {
    const record = this.used;
    this.used += (bytes + 7) & ~7;
    // Bases are read and written a word at a time, which may go a little past the last record.
    if (this.used + 8 > this.bytes.length) {
      const larger = new Uint8Array(8 * Math.ceil(this.used / 6) + 4096);
      larger.set(this.bytes.subarray(0, record));
      this.adopt(larger);
    }
    this.floats[(this.used >>> 3) - 1] = 0;
    this.halves[(record >>> 1) + SIZE] = (this.used - record) >>> 3;
    return record;
  }

  private adopt(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.halves = new Uint16Array(bytes.buffer, 0, bytes.length >>> 1);
    this.floats = new Float64Array(bytes.buffer, 0, bytes.length >>> 3);
  }
}
