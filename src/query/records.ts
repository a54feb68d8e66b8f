// The alignment record, which the map stage writes and the call stage reads. It is a multiple of
// 8 bytes long: a 40-byte header, the CIGAR as 16-bit operations, then the read's base bytes on the
// reference's strand. A record is addressed by its offset in bytes.
import type { Alignment } from '../seq/alignment.js';

// 64-bit floats
const START = 0;
const READ_INDEX = 1;
// 16-bit fields
const SIZE = 8;
const FLAGS = 9;
const LENGTH = 10;
const SPAN = 11;
const OP_COUNT = 12;
const QUALITY = 13;
const EDITS = 14;
const LANE = 15;
const VOTE_FROM = 16;
const VOTE_TO = 17;
export const HEADER_BYTES = 40;

// Flags, with SAM's values.
export const PAIRED = 0x1;
export const PROPER_PAIR = 0x2;
export const REVERSE = 0x10;
export const FIRST_MATE = 0x40;
export const SECOND_MATE = 0x80;
export const SECONDARY = 0x100;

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

  /** Appends a record whose `length` bases the caller then writes at `basesAt`. */
  append(alignment: Alignment, length: number, fields: RecordFields): number {
    const record = this.allocate(HEADER_BYTES + 2 * alignment.opCount + length);
    const { halves } = this;
    const at = record >>> 1;
    this.floats[(record >>> 3) + READ_INDEX] = fields.readIndex;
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
