// The alignment record, which the map stage writes and the call stage reads. It is a multiple of
// 8 bytes long: the header below, the CIGAR as 16-bit operations, the read's base bytes on the
// reference's strand, and its FASTQ header line if that is kept. For a BAM file, a split read's
// record then has another inside it, without bases: that of the read's other part.
import { Alignment, clipOf } from '../../../seq/alignment.as';
import { allocate, copyShort } from '../../../kernel/memory.as';

export const HEADER_BYTES = <i32>offsetof<Record>();

function recordBytes(alignment: Alignment, basesAndText: i32): usize {
  return (HEADER_BYTES + 2 * alignment.opCount + basesAndText + 7) & ~7;
}

@unmanaged
export class Record {
  start: f64;
  /** The read's number in its file, from 0. */
  readIndex: f64;
  /** On a circle, a proper mate is placed where the fragment leads, even if that is past an end. */
  mateStart: f64;
  /** Of the whole record, in units of 8 bytes. */
  size: u16;
  /**
   * With SAM's values. SUPPLEMENTARY marks a further copy of a read near a circle's origin;
   * or, with UNMAPPED, a part of a split read.
   */
  flags: u16;
  /** Bases in the read, and reference bases under it. */
  length: u16;
  span: u16;
  opCount: u16;
  mapq: u16;
  edits: u16;
  lane: u16;
  /** Only the bases at offsets [voteFrom, voteTo) vote. */
  voteFrom: u16;
  voteTo: u16;
  textLength: u16;
  mateSpan: u16;
  mateMapq: u8;
  /** The first bases of a circle that the mate has deleted; or that the read has, if the mate is unmapped. */
  mateSkip: u8;
  /** The bases clipped from the mate's 5' end. */
  mateClip: u16;
  /** The sum of the good qualities of the read and its mate, if duplicates are sought. */
  baseQualitySum: u16;
  /** The read group's number. */
  group: u16;

  /** A tile has no mate, and so holds here how far its alignment goes on to either side, up to 65,535. */
  get alignedBefore(): u16 {
    return this.mateClip;
  }

  set alignedBefore(positions: u16) {
    this.mateClip = positions;
  }

  get alignedAfter(): u16 {
    return this.mateSpan;
  }

  set alignedAfter(positions: u16) {
    this.mateSpan = positions;
  }

  /** And here the part of its span, counted from its start, that lies in its own cell. */
  get cellFrom(): i32 {
    return this.mateSkip;
  }

  get cellTo(): i32 {
    return this.baseQualitySum;
  }

  setCell(from: i32, to: i32): void {
    this.mateSkip = <u8>from;
    this.baseQualitySum = <u16>to;
  }

  /** And here LEFT_END and RIGHT_END. */
  set moleculeEnds(ends: u8) {
    this.mateMapq = ends;
  }

  get address(): usize {
    return changetype<usize>(this);
  }

  get bytes(): usize {
    return 8 * <usize>this.size;
  }

  /** The address of the read's base bytes. */
  get bases(): usize {
    return this.address + HEADER_BYTES + 2 * <usize>this.opCount;
  }

  op(index: i32): i32 {
    return load<u16>(this.address + 2 * index, HEADER_BYTES);
  }

  /** The bases clipped on its right, for a `side` of 1, or on its left, for -1. */
  clip(side: i32): i32 {
    return clipOf(this.op(side > 0 ? this.opCount - 1 : 0));
  }

  /** Whether the base at an offset votes. A gap votes with the base before it. */
  votes(offset: i32): bool {
    return offset >= <i32>this.voteFrom && offset < <i32>this.voteTo;
  }

  /** A new copy under another alignment, without the header line. */
  realigned(alignment: Alignment): Record {
    const bytes = recordBytes(alignment, this.length);
    const copy = changetype<Record>(allocate(bytes));
    copyShort(copy.address, this.address, HEADER_BYTES);
    copy.align(alignment, bytes);
    copy.textLength = 0;
    copyShort(copy.bases, this.bases, this.length);
    return copy;
  }

  align(alignment: Alignment, bytes: usize): void {
    this.size = <u16>(bytes >> 3);
    this.start = <f64>alignment.start;
    this.span = <u16>(alignment.end - alignment.start);
    this.edits = <u16>alignment.edits;
    this.opCount = <u16>alignment.opCount;
    for (let i = 0; i < alignment.opCount; i++)
      store<u16>(this.address + 2 * i, alignment.ops[i], HEADER_BYTES);
  }

  /** So that a record's bytes never depend on what the memory held before. */
  clearPadding(): void {
    store<u64>(this.bases + this.length + this.textLength, 0);
  }
}

/** Records, one after another, in a block that moves when it must grow. */
export class RecordList {
  address: usize = 0;
  used: usize = 0;
  private room: usize = 0;

  start(room: usize): void {
    this.address = allocate(room);
    this.used = 0;
    this.room = room;
  }

  at(offset: usize): Record {
    return changetype<Record>(this.address + offset);
  }

  /** Appends a record with this alignment, other fields of 0, and room for `more` bases and text. */
  append(alignment: Alignment, more: i32): Record {
    const bytes = recordBytes(alignment, more);
    if (this.used + bytes > this.room) this.grow(bytes);
    const record = this.at(this.used);
    this.used += bytes;
    for (let at = 0; at < HEADER_BYTES; at += 16) v128.store(record.address + at, i32x4.splat(0));
    record.align(alignment, bytes);
    return record;
  }

  /** Appends a copy of the record at an offset. */
  appendCopy(offset: usize): Record {
    const bytes = this.at(offset).bytes;
    if (this.used + bytes > this.room) this.grow(bytes);
    const copy = this.at(this.used);
    this.used += bytes;
    memory.copy(copy.address, this.address + offset, bytes);
    return copy;
  }

  private grow(bytes: usize): void {
    const old = this.address;
    this.room += this.room / 2 + bytes;
    this.address = allocate(this.room);
    memory.copy(this.address, old, this.used);
  }
}
