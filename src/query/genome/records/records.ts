// Reads the alignment records of records.as.ts. A record is addressed by its offset in bytes.
import { RECORD } from '../../../kernel/bindings.js';
import { DUPLICATE, MATE_REVERSE, REVERSE } from '../../../formats/sam/sam-flags.js';
import { cigarText, clipOf } from '../../../seq/cigar.js';
import { LEFT_END, RIGHT_END } from './tiles.js';

const { f64, u16, u8 } = RECORD;

export const MAX_MAPQ = 60;
/** A read of at least this mapping quality is taken to be where it belongs. */
export const CONFIDENT_MAPQ = 20;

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
    return record + 8 * this.halves[(record >>> 1) + u16.size];
  }

  start(record: number): number {
    return this.floats[(record >>> 3) + f64.start];
  }

  /** Reference bases covered. */
  span(record: number): number {
    return this.halves[(record >>> 1) + u16.span];
  }

  flags(record: number): number {
    return this.halves[(record >>> 1) + u16.flags];
  }

  /** Bases in the read. */
  length(record: number): number {
    return this.halves[(record >>> 1) + u16.length];
  }

  mapq(record: number): number {
    return this.halves[(record >>> 1) + u16.mapq];
  }

  edits(record: number): number {
    return this.halves[(record >>> 1) + u16.edits];
  }

  lane(record: number): number {
    return this.halves[(record >>> 1) + u16.lane];
  }

  readIndex(record: number): number {
    return this.floats[(record >>> 3) + f64.readIndex];
  }

  voteFrom(record: number): number {
    return this.halves[(record >>> 1) + u16.voteFrom];
  }

  voteTo(record: number): number {
    return this.halves[(record >>> 1) + u16.voteTo];
  }

  mateStart(record: number): number {
    return this.floats[(record >>> 3) + f64.mateStart];
  }

  mateSpan(record: number): number {
    return this.halves[(record >>> 1) + u16.mateSpan];
  }

  mateMapq(record: number): number {
    return this.bytes[record + u8.mateMapq];
  }

  mateSkip(record: number): number {
    return this.bytes[record + u8.mateSkip];
  }

  /** Of a tile: how far its alignment goes on to the left, for a `side` of 1, or to the right, for -1. */
  alignedBeyond(record: number, side: number): number {
    return this.halves[(record >>> 1) + (side > 0 ? u16.mateClip : u16.mateSpan)];
  }

  /** Of a tile: whether the molecule ends where its alignment does on that side. */
  endsMolecule(record: number, side: number): boolean {
    return (this.bytes[record + u8.mateMapq] & (side > 0 ? LEFT_END : RIGHT_END)) !== 0;
  }

  baseQualitySum(record: number): number {
    return this.halves[(record >>> 1) + u16.baseQualitySum];
  }

  group(record: number): number {
    return this.halves[(record >>> 1) + u16.group];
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
    const clip = this.halves[(record >>> 1) + u16.mateClip];
    const start = this.mateStart(record);
    return this.flags(record) & MATE_REVERSE
      ? start + this.mateSpan(record) - 1 + clip
      : start - clip;
  }

  /** A duplicate has no vote. */
  markDuplicate(record: number): void {
    const at = record >>> 1;
    this.halves[at + u16.flags] |= DUPLICATE;
    this.halves[at + u16.voteFrom] = this.halves[at + u16.voteTo] = 0;
  }

  /** Takes the vote from the bases outside offsets [from, to). */
  limitVotes(record: number, from: number, to: number): void {
    const first = Math.max(from, this.voteFrom(record));
    const end = Math.min(to, this.voteTo(record));
    this.halves[(record >>> 1) + u16.voteFrom] = first < end ? first : 0;
    this.halves[(record >>> 1) + u16.voteTo] = first < end ? end : 0;
  }

  /** The read's header line, or nothing if it was not kept. */
  text(record: number): Buffer {
    return Buffer.from(this.bytes.buffer, this.textAt(record), this.textLength(record));
  }

  textAt(record: number): number {
    return this.basesAt(record) + this.length(record);
  }

  textLength(record: number): number {
    return this.halves[(record >>> 1) + u16.textLength];
  }

  /** Of a split read: the record that lies inside this one. */
  otherPart(record: number): number | undefined {
    const end = 8 * Math.ceil((this.textAt(record) + this.textLength(record)) / 8);
    return end < this.next(record) ? end : undefined;
  }

  cigarAt(record: number): number {
    return record + RECORD.bytes;
  }

  opCount(record: number): number {
    return this.halves[(record >>> 1) + u16.opCount];
  }

  op(record: number, index: number): number {
    return this.halves[((record + RECORD.bytes) >>> 1) + index];
  }

  ops(record: number): number[] {
    return Array.from({ length: this.opCount(record) }, (_, i) => this.op(record, i));
  }

  /** Where the record's bases start in `bytes`. */
  basesAt(record: number): number {
    return record + RECORD.bytes + 2 * this.opCount(record);
  }

  cigar(record: number): string {
    const from = (record + RECORD.bytes) >>> 1;
    return cigarText(this.halves, from, from + this.opCount(record));
  }
}
