import { MAX_READ_LENGTH } from '../../seq/bases.js';

export const READ_TOO_LONG = `is longer than ${MAX_READ_LENGTH} bases, the limit for a read that is counted`;

/** Reads in a full batch. Even, so that interleaved mates stay together. */
export const BATCH_READS = 8192;
/** A batch is also full once its long reads, those over `MAX_READ_LENGTH`, have this many bases. */
export const BATCH_LONG_BASES = 1 << 21;
/** A longer sequence comes in pieces. */
export const MAX_WHOLE_BASES = 6 << 20;
/** What is kept of a long read that has a mate: just enough to show that it is long. */
export const LONG_MATE_BASES = MAX_READ_LENGTH + 1;
/** Header lines are cut to this length. */
export const MAX_NAME_BYTES = 1024;

/** Header lines without the leading `@` or `>`. Name `i` is bytes [offsets[i], offsets[i + 1]). */
export interface ReadNames {
  text: Uint8Array;
  offsets: Int32Array;
  /** The length of each name's first word. */
  idLengths: Uint16Array;
}

/** A stretch of a sequence that is too long to map whole. It overlaps its neighbours. */
export interface Piece {
  /** Where it starts in its sequence. */
  offset: number;
  /** Its bases [from, to) are its own; each base of the sequence is one piece's own. */
  from: number;
  to: number;
  isLast: boolean;
}

/** Read `i` is base bytes [offsets[i], offsets[i + 1]). */
export interface ReadBatch {
  count: number;
  bases: Uint8Array;
  offsets: Int32Array;
  names?: ReadNames;
  /** Set if the batch's one read is a piece. All pieces of a sequence have its name and its number. */
  piece?: Piece;
  /** Only before pieces are cut: the last read goes on as the first of the next batch. */
  goesOn?: boolean;
}

/** What a read adds towards `BATCH_LONG_BASES`. One stray among short reads never fills a batch. */
export function longBasesOf(length: number): number {
  return length > MAX_READ_LENGTH ? Math.min(length, BATCH_LONG_BASES - 1) : 0;
}

export function readId({ text, offsets, idLengths }: ReadNames, read: number): string {
  return Buffer.from(text.buffer, text.byteOffset + offsets[read], idLengths[read]).toString();
}

export function headerLine({ text, offsets }: ReadNames, read: number): Uint8Array {
  return text.subarray(offsets[read], offsets[read + 1]);
}

const BARCODE_TAG = 'BX:Z:';

export function hasBarcodes({ text }: ReadNames): boolean {
  return Buffer.from(text.buffer, text.byteOffset, text.length).includes(BARCODE_TAG);
}

/** The linked-read barcode in a header line's comment. */
export function barcodeOf(line: Buffer): string | undefined {
  return line.includes(BARCODE_TAG) ? /\sBX:Z:(\S+)/.exec(line.toString('latin1'))?.[1] : undefined;
}

/** A copy that outlives the parser's next batch. */
export function copyNames({ text, offsets, idLengths }: ReadNames): ReadNames {
  return { text: text.slice(), offsets: offsets.slice(), idLengths: idLengths.slice() };
}

/** A view of `count` reads, without their names. Its offsets need not start at 0. */
export function sliceBatch({ bases, offsets }: ReadBatch, first: number, count: number): ReadBatch {
  return { count, bases, offsets: offsets.subarray(first, first + count + 1) };
}

/** A copy of the names of reads [from, to). */
export function takeNames({ names }: ReadBatch, from: number, to: number): ReadNames | undefined {
  if (!names) return undefined;
  const { text, offsets, idLengths } = names;
  return {
    text: text.slice(offsets[from], offsets[to]),
    offsets: offsets.slice(from, to + 1).map((offset) => offset - offsets[from]),
    idLengths: idLengths.slice(from, to),
  };
}

/** A copy of reads [from, to). */
export function takeReads(batch: ReadBatch, from: number, to: number): ReadBatch {
  return {
    ...joinBatches([sliceBatch(batch, from, to - from)]),
    names: takeNames(batch, from, to),
  };
}

/** A copy of the reads of all the parts, without their names. */
export function joinBatches(parts: ReadBatch[]): ReadBatch {
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const length = parts.reduce((sum, part) => sum + part.offsets[part.count] - part.offsets[0], 0);
  const [bases, offsets] = [new Uint8Array(length), new Int32Array(count + 1)];
  let read = 0;
  for (const part of parts) {
    const shift = offsets[read] - part.offsets[0];
    bases.set(part.bases.subarray(part.offsets[0], part.offsets[part.count]), offsets[read]);
    for (let i = 1; i <= part.count; i++) offsets[++read] = part.offsets[i] + shift;
  }
  return { count, bases, offsets };
}
