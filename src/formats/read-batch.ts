/** Reads in a full batch. Even, so that interleaved mates stay together. */
export const BATCH_READS = 8192;
/** Spare bytes after a batch's bases, for readers that take 16 at a time. */
export const BATCH_SLACK = 16;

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
