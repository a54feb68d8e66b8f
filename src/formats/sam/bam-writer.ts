import { LETTER_OF_BASE } from '../../seq/bases.js';
import type { Contig } from '../../seq/genome.js';
import { safeContigName } from '../contig-names.js';
import { NO_CONTIG } from './alignment-records.js';
import { BAI_DEPTH, binOf, packIntegers, type RecordRun, runFor } from './bam-index.js';
import { BAM_LETTERS, BAM_MAGIC, FIELD_OFFSETS } from './bam-records.js';
import { UNMAPPED } from './sam-flags.js';

const { CONTIG, START, NAME_BYTES, MAPQ, BIN, CIGAR_LENGTH, FLAG } = FIELD_OFFSETS;
const { LENGTH, MATE_CONTIG, MATE_START, TEMPLATE_LENGTH, NAME } = FIELD_OFFSETS;
const [TEXT, UINT8, INT32] = Buffer.from('ZCi');
/** More than any record of a short read takes. */
const MAX_RECORD_BYTES = 1 << 16;

const NIBBLE_OF_BASE = LETTER_OF_BASE.map((letter) =>
  BAM_LETTERS.indexOf(String.fromCharCode(letter)),
);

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

/**
 * Packs the BAM records of short reads. For each: set the public fields, then call `name`,
 * `operation` for each of the CIGAR's, `bases`, any tags, and `endRecord`.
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

  private bytes!: Buffer;
  private view!: DataView;
  private record = 0;
  private at = 0;
  private operations = 0;

  constructor(expectedBytes: number) {
    this.allocate(expectedBytes);
  }

  get written(): Buffer {
    return this.bytes.subarray(0, this.record);
  }

  /** The first `length` bytes of `text` must be a valid name. */
  name(text: Uint8Array, length: number): void {
    this.at = this.record + NAME;
    this.operations = 0;
    this.writeZeroTerminated(text, length);
    this.bytes[this.record + NAME_BYTES] = length + 1;
  }

  operation(op: number): void {
    this.view.setUint32(this.at, op, true);
    this.at += 4;
    this.operations++;
  }

  /** Takes base bytes (seq/bases.ts), which hold the qualities too. */
  bases(source: Uint8Array, from: number, length: number): void {
    const { bytes, view } = this;
    const qualities = this.at + ((length + 1) >> 1);
    let { at } = this;
    let i = 0;
    for (; i + 1 < length; i += 2) {
      const first = source[from + i];
      const second = source[from + i + 1];
      bytes[at++] = (NIBBLE_OF_BASE[first] << 4) | NIBBLE_OF_BASE[second];
      view.setUint16(qualities + i, (first >> 2) | ((second >> 2) << 8), true);
    }
    if (i < length) {
      bytes[at] = NIBBLE_OF_BASE[source[from + i]] << 4;
      bytes[qualities + i] = source[from + i] >> 2;
    }
    view.setUint32(this.record + LENGTH, length, true);
    this.at = qualities + length;
  }

  integerTag(tag: string, value: number): void {
    const isSmall = value >= 0 && value < 256;
    this.startTag(tag, isSmall ? UINT8 : INT32);
    this.view.setInt32(this.at, value, true);
    this.at += isSmall ? 1 : 4;
  }

  textTag(tag: string, text: Uint8Array, length = text.length): void {
    this.startTag(tag, TEXT);
    this.writeZeroTerminated(text, length);
  }

  /** A valid optional field of type A, i, f, Z or H, as SAM writes it. */
  samTag(field: string): void {
    const [type, value] = [field[3], field.slice(5)];
    if (type === 'i') return this.integerTag(field, Number(value));
    this.reserve(value.length);
    this.startTag(field, field.charCodeAt(3));
    if (type === 'f') this.at = this.bytes.writeFloatLE(Number(value), this.at);
    else this.at += this.bytes.write(type === 'A' ? value : `${value}\0`, this.at, 'latin1');
  }

  endRecord(): void {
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
    const run = runFor(this.runs, contig, start, end, record);
    run.to = this.record = at;
    if (this.flag & UNMAPPED) run.unmapped++;
    else run.mapped++;
    this.reserve(0);
  }

  /** Makes room for so many more bytes, and then for a record. */
  private reserve(more: number): void {
    const { at, bytes } = this;
    if (at + more + MAX_RECORD_BYTES <= bytes.length) return;
    this.allocate(2 * at + more);
    bytes.copy(this.bytes, 0, 0, at);
  }

  private startTag(tag: string, type: number): void {
    this.bytes[this.at++] = tag.charCodeAt(0);
    this.bytes[this.at++] = tag.charCodeAt(1);
    this.bytes[this.at++] = type;
  }

  private writeZeroTerminated(text: Uint8Array, length: number): void {
    const { bytes } = this;
    let { at } = this;
    for (let i = 0; i < length; i++) bytes[at++] = text[i];
    bytes[at] = 0;
    this.at = at + 1;
  }

  private allocate(size: number): void {
    this.bytes = Buffer.allocUnsafeSlow(size + MAX_RECORD_BYTES);
    this.view = new DataView(this.bytes.buffer);
  }
}
