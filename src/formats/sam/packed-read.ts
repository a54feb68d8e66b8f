// A read taken out of a SAM or BAM record, in one buffer so that it can be set aside on disk:
// its 32-bit size, 16-bit lengths of the name and the header line, a 16-bit mate number, a 32-bit
// group number, the header line, and base bytes on the strand that was sequenced.
import type { ReadBatch } from '../reads/read-batch.js';
import type { AlignmentRecords } from './alignment-records.js';
import { FIRST_MATE, PAIRED, SECOND_MATE } from './sam-flags.js';

export type PackedRead = Buffer;

const [SIZE, NAME_BYTES, LINE_BYTES, MATE, GROUP, LINE] = [0, 4, 6, 8, 10, 14];
/** A linked read's barcode and a molecule's UMI. */
const KEPT_TAGS = ['BX', 'RX'];
const MAX_LINE_CHARACTERS = 1024;

/** The record in hand, with its original qualities if it has them. */
export function takeRead(records: AlignmentRecords, group: number): PackedRead {
  const name = records.name();
  let line = name;
  for (const tag of KEPT_TAGS) {
    const value = records.tagText(tag);
    if (value) line += `\t${tag}:Z:${value}`;
  }
  if (line.length > MAX_LINE_CHARACTERS)
    throw records.error(`has a name and barcodes of over ${MAX_LINE_CHARACTERS} characters`);
  const lineBytes = Buffer.byteLength(line);
  const read = Buffer.allocUnsafe(LINE + lineBytes + records.length);
  const mate = records.flag & (PAIRED | FIRST_MATE | SECOND_MATE);
  read.writeUInt32LE(read.length, SIZE);
  read.writeUInt16LE(line === name ? lineBytes : Buffer.byteLength(name), NAME_BYTES);
  read.writeUInt16LE(lineBytes, LINE_BYTES);
  read[MATE] = mate === (PAIRED | FIRST_MATE) ? 1 : mate === (PAIRED | SECOND_MATE) ? 2 : 0;
  read.writeUInt32LE(group, GROUP);
  read.write(line, LINE);
  records.copyRead(read, LINE + lineBytes, 'OQ');
  return read;
}

export function lengthOf(read: PackedRead): number {
  return read.length - LINE - read.readUInt16LE(LINE_BYTES);
}

/** The read with only its first `length` bases. */
export function shortened(read: PackedRead, length: number): PackedRead {
  const excess = lengthOf(read) - length;
  if (excess <= 0) return read;
  const start = Buffer.from(read.subarray(0, -excess));
  start.writeUInt32LE(start.length, SIZE);
  return start;
}

/** 1 or 2, or 0 for a read that has no mate. */
export function mateNumber(read: PackedRead): number {
  return read[MATE];
}

export function groupOf(read: PackedRead): number {
  return read.readUInt32LE(GROUP);
}

/** What mates share: their group and name. */
export function fragmentKey(read: PackedRead): Buffer {
  return read.subarray(GROUP, LINE + read.readUInt16LE(NAME_BYTES));
}

/** The reads that lie end to end in some bytes. */
export function* splitReads(bytes: Buffer): Generator<PackedRead> {
  for (let at = 0; at < bytes.length;)
    yield bytes.subarray(at, (at += bytes.readUInt32LE(at + SIZE)));
}

export function batchOf(reads: PackedRead[]): ReadBatch {
  const count = reads.length;
  const offsets = new Int32Array(count + 1);
  const lineOffsets = new Int32Array(count + 1);
  const idLengths = new Uint16Array(count);
  for (const [i, read] of reads.entries()) {
    const lineBytes = read.readUInt16LE(LINE_BYTES);
    lineOffsets[i + 1] = lineOffsets[i] + lineBytes;
    offsets[i + 1] = offsets[i] + read.length - LINE - lineBytes;
    idLengths[i] = read.readUInt16LE(NAME_BYTES);
  }
  const bases = new Uint8Array(offsets[count]);
  const text = new Uint8Array(lineOffsets[count]);
  for (const [i, read] of reads.entries()) {
    const basesFrom = LINE + read.readUInt16LE(LINE_BYTES);
    read.copy(text, lineOffsets[i], LINE, basesFrom);
    read.copy(bases, offsets[i], basesFrom);
  }
  return { count, bases, offsets, names: { text, offsets: lineOffsets, idLengths } };
}
