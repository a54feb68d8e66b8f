import { MAX_READ_LENGTH } from '../../seq/bases.js';

export const READ_TOO_LONG = `is longer than ${MAX_READ_LENGTH} bases, the limit for a read; bandseq is for short reads`;

/** Reads in a full batch. Even, so that interleaved mates stay together. */
export const BATCH_READS = 8192;
/** Header lines are cut to this length. */
export const MAX_NAME_BYTES = 1024;

/** Header lines without the leading `@` or `>`. Name `i` is bytes [offsets[i], offsets[i + 1]). */
export interface ReadNames {
  text: Uint8Array;
  offsets: Int32Array;
  /** The length of each name's first word. */
  idLengths: Uint16Array;
}

/** Read `i` is base bytes [offsets[i], offsets[i + 1]). */
export interface ReadBatch {
  count: number;
  bases: Uint8Array;
  offsets: Int32Array;
  names?: ReadNames;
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
