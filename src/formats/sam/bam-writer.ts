import type { CallExports } from '../../kernel/bindings.js';
import type { Kernel } from '../../kernel/kernel.js';
import { cigarOp, DELETION, MATCH, SKIP, SOFT_CLIP } from '../../seq/cigar.js';
import type { Contig } from '../../seq/genome.js';
import { BLOCK_BYTES } from '../bgzf.js';
import { safeContigName } from '../contig-names.js';
import { NO_CONTIG } from './alignment-records.js';
import { BAI_DEPTH, binOf, packIntegers, type RecordRun, runFor } from './bam-index.js';
import { BAM_MAGIC, FIELD_OFFSETS } from './bam-records.js';
import { UNMAPPED } from './sam-flags.js';

const { CONTIG, START, NAME_BYTES, MAPQ, BIN, CIGAR_LENGTH, FLAG } = FIELD_OFFSETS;
const { LENGTH, MATE_CONTIG, MATE_START, TEMPLATE_LENGTH, NAME } = FIELD_OFFSETS;
const [TEXT, UINT8, INT32, UINT32, ARRAY] = Buffer.from('ZCiIB');
/** A longer CIGAR goes into the CG tag. */
const MAX_OPERATIONS = 0xffff;
/** Room for a short read's record, even with an SA tag for each turn of a tiny circle. */
const SHORT_RECORD_BYTES = 1 << 21;
/** More than the fields take that may follow a tag of `samTag`, a CG tag aside. */
const LATER_BYTES = 1 << 16;

/** The start of a BAM file, before it is compressed. */
export function bamHeader(text: string, contigs: Contig[]): Buffer {
  const withLength = (value: string): Buffer[] => [
    packIntegers([Buffer.byteLength(value)]),
    Buffer.from(value),
  ];
  return Buffer.concat([
    Buffer.from(BAM_MAGIC),
    ...withLength(text),
    packIntegers([contigs.length]),
    ...contigs.flatMap(({ name, length }) => [
      ...withLength(`${safeContigName(name)}\0`),
      packIntegers([length]),
    ]),
  ]);
}

/** The order of packed records in a sorted file. Those on no contig come last. */
export function byPosition(a: Buffer, b: Buffer): number {
  return (
    a.readUInt32LE(CONTIG) - b.readUInt32LE(CONTIG) || a.readInt32LE(START) - b.readInt32LE(START)
  );
}

/**
 * Packs BAM records. For each: set the public fields, then call `name`, `cigar` or else
 * `operation` for each of the CIGAR's, `bases`, any tags, and `endRecord`. It works in a kernel's
 * memory, which must not grow meanwhile.
 */
export class BamWriter {
  flag = 0;
  contig = NO_CONTIG;
  /** As in `AlignmentRecords`, but an unmapped record covers one base. */
  start = -1;
  end = 0;
  mapq = 0;
  mateContig = NO_CONTIG;
  mateStart = -1;
  templateLength = 0;
  /** What the index needs to know of the records so far. */
  readonly runs: RecordRun[] = [];

  private readonly bytes: Buffer;
  private readonly view: DataView;
  /** The address of the block being filled, and the bytes in the blocks before it. */
  private readonly block: number;
  private flushed = 0;
  private record: number;
  private at = 0;
  private operations = 0;
  private longCigar?: number[];

  /** `onBlock` is lent each `BLOCK_BYTES` of records, while they are still in the cache. */
  constructor(
    private readonly kernel: Kernel<Pick<CallExports, 'packBases'>>,
    private readonly onBlock: (block: Uint8Array) => void,
    private readonly recordBytes = SHORT_RECORD_BYTES,
  ) {
    this.record = this.block = kernel.allocate(BLOCK_BYTES + recordBytes + LATER_BYTES);
    this.bytes = Buffer.from(kernel.bytes.buffer);
    this.view = new DataView(kernel.bytes.buffer);
  }

  /** A valid name, at an address in the kernel. */
  nameAt(address: number, length: number): void {
    this.bytes.copyWithin(this.record + NAME, address, address + length);
    this.endName(length);
  }

  name(text: string): void {
    this.endName(this.bytes.write(text, this.record + NAME, 'latin1'));
  }

  operation(op: number): void {
    this.view.setUint32(this.at, op, true);
    this.at += 4;
    this.operations++;
  }

  /** A CIGAR of any length, for a record that holds `length` bases. */
  cigar(ops: number[], length: number): void {
    if (ops.length > MAX_OPERATIONS) {
      this.longCigar = ops;
      ops = [cigarOp(SOFT_CLIP, length), cigarOp(SKIP, this.end - this.start)];
    }
    for (const op of ops) this.operation(op);
  }

  /** Takes base bytes (seq/bases.ts) in the kernel, which hold the qualities too. */
  bases(address: number, length: number): void {
    this.kernel.exports.packBases(address, length, this.at);
    this.view.setUint32(this.record + LENGTH, length, true);
    this.at += ((length + 1) >> 1) + length;
  }

  integerTag(tag: string, value: number): void {
    const isSmall = value >= 0 && value < 256;
    this.startTag(tag, isSmall ? UINT8 : INT32);
    this.view.setInt32(this.at, value, true);
    this.at += isSmall ? 1 : 4;
  }

  textTag(tag: string, text: Uint8Array, from = 0, to = text.length): void {
    this.startTag(tag, TEXT);
    const { bytes } = this;
    let { at } = this;
    for (let i = from; i < to; i++) bytes[at++] = text[i];
    bytes[at] = 0;
    this.at = at + 1;
  }

  /** A valid optional field of type A, i, f, Z or H, as SAM writes it. */
  samTag(field: string): void {
    const [type, value] = [field[3], field.slice(5)];
    if (type === 'i') return this.integerTag(field, Number(value));
    if (this.at - this.record + value.length > this.recordBytes)
      throw new RangeError(`the ${field.slice(0, 2)} tag of a read is too long for a BAM record`);
    this.startTag(field, field.charCodeAt(3));
    if (type === 'f') this.at = this.bytes.writeFloatLE(Number(value), this.at);
    else this.at += this.bytes.write(type === 'A' ? value : `${value}\0`, this.at, 'latin1');
  }

  endRecord(): void {
    if (this.longCigar) this.addLongCigar(this.longCigar);
    const { view, record, at, contig, start, end } = this;
    view.setUint32(record, at - record - 4, true);
    view.setInt32(record + CONTIG, contig, true);
    view.setInt32(record + START, start, true);
    view.setUint8(record + MAPQ, this.mapq);
    view.setUint16(record + BIN, binOf(start, end, BAI_DEPTH), true);
    view.setUint16(record + CIGAR_LENGTH, this.operations, true);
    view.setUint16(record + FLAG, this.flag, true);
    view.setInt32(record + MATE_CONTIG, this.mateContig, true);
    view.setInt32(record + MATE_START, this.mateStart, true);
    view.setInt32(record + TEMPLATE_LENGTH, this.templateLength, true);
    this.addToRuns(contig, start, end, this.flag, at - record);
    this.advance(at - record);
  }

  /** Adds a record of any size that another writer has packed. */
  copy(record: Buffer): void {
    const start = record.readInt32LE(START);
    let span = 0;
    for (let i = 0, count = record.readUInt16LE(CIGAR_LENGTH); i < count; i++) {
      const op = record.readUInt32LE(NAME + record[NAME_BYTES] + 4 * i);
      if ((op & 15) === MATCH || (op & 15) === DELETION || (op & 15) === SKIP) span += op >>> 4;
    }
    const [contig, flag] = [record.readInt32LE(CONTIG), record.readUInt16LE(FLAG)];
    this.addToRuns(contig, start, start + Math.max(1, span), flag, record.length);
    for (let from = 0; from < record.length; from += BLOCK_BYTES)
      this.advance(record.copy(this.bytes, this.record, from, from + BLOCK_BYTES));
  }

  /** Hands over the last block. */
  finish(): void {
    if (this.record > this.block) this.onBlock(this.bytes.subarray(this.block, this.record));
  }

  private addLongCigar(ops: number[]): void {
    this.startTag('CG', ARRAY);
    this.bytes[this.at++] = UINT32;
    this.at = this.bytes.writeUInt32LE(ops.length, this.at);
    for (const op of ops) this.at = this.bytes.writeUInt32LE(op, this.at);
    this.longCigar = undefined;
  }

  private addToRuns(contig: number, start: number, end: number, flag: number, size: number): void {
    const from = this.flushed + this.record - this.block;
    const run = runFor(this.runs, contig, start, end, from);
    run.to = from + size;
    if (flag & UNMAPPED) run.unmapped++;
    else run.mapped++;
  }

  /** Moves past bytes that were written, and hands over the blocks that they fill. */
  private advance(size: number): void {
    const { bytes, block } = this;
    const end = this.record + size;
    let from = block;
    for (; from + BLOCK_BYTES <= end; from += BLOCK_BYTES)
      this.onBlock(bytes.subarray(from, from + BLOCK_BYTES));
    if (from > block) bytes.copyWithin(block, from, end);
    this.record = block + end - from;
    this.flushed += from - block;
  }

  private endName(length: number): void {
    const { bytes, record } = this;
    bytes[record + NAME_BYTES] = length + 1;
    bytes[record + NAME + length] = 0;
    this.at = record + NAME + length + 1;
    this.operations = 0;
  }

  private startTag(tag: string, type: number): void {
    this.bytes[this.at++] = tag.charCodeAt(0);
    this.bytes[this.at++] = tag.charCodeAt(1);
    this.bytes[this.at++] = type;
  }
}
