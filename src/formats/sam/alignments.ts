// The one reader of SAM and BAM. It streams, so it needs no index and no sort order.
import { type Chunks, inputError, peek, readBytes, startsWith } from '../input.js';
import { decodeText, emptyFile } from '../text.js';
import type { AlignmentRecords } from './alignment-records.js';
import { BAM_MAGIC, BamRecords } from './bam-records.js';
import { SamRecords } from './sam-records.js';

export type { AlignmentRecords };
export type { AlignedContig, AlignmentHeader, ReadGroup } from './sam-header.js';

/** How much of an input `isAlignments` needs to see. */
export const ALIGNMENT_HEAD_BYTES = 1024;

const HEADER_LINE = /^@((HD|SQ|RG|PG)\t[A-Za-z][A-Za-z\d]:|CO\t)/;
/** A record as far as its first base, or into a CIGAR that runs on past the head. */
const RECORD_LINE =
  /^[^\t\n@][^\t\n]*\t\d+\t[^\t\n]+\t\d+\t\d+\t((\*|(\d+[MIDNSHP=X])+)\t[^\t\n]+\t\d+\t[-+]?\d+\t[A-Za-z*=.]|(\d+[MIDNSHP=X])+[^\n]*$)/;

function isCram(head: Buffer): boolean {
  return head.toString('latin1', 0, 4) === 'CRAM' && head[4] < 9;
}

/**
 * Whether inflated bytes start as SAM or BAM do. CRAM counts too, so that `readAlignments` can say
 * how to convert it.
 */
export function isAlignments(head: Buffer): boolean {
  if (startsWith(head, BAM_MAGIC) || isCram(head)) return true;
  // Without its zeros and byte-order mark, UTF-16 reads as ASCII.
  const text = head
    .toString('latin1', 0, ALIGNMENT_HEAD_BYTES)
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\r\n]*/, '');
  return HEADER_LINE.test(text) || RECORD_LINE.test(text);
}

/**
 * Yields one cursor at least once, each time with more records behind it:
 *
 *     for await (const records of readAlignments(path))
 *       while (records.next()) if (records.isMapped) add(records.contig, records.start, records.end);
 *
 * `records.header` is there from the first. `chunks` is all the input, if it is open.
 */
export async function* readAlignments(
  path: string,
  chunks: Chunks = readBytes(path),
): AsyncGenerator<AlignmentRecords, void> {
  try {
    const [head, bytes] = await peek(chunks, 8);
    if (head.length === 0) throw emptyFile(path, 'SAM or BAM');
    if (isCram(head))
      throw inputError(
        path,
        'is CRAM; convert it, or pipe it in, with "samtools view -b -T <reference>"',
      );
    const isBam = startsWith(head, BAM_MAGIC);
    const records = isBam ? new BamRecords(path) : new SamRecords(path);
    let hasHeader = false;
    for await (const chunk of isBam ? bytes : decodeText(bytes)) {
      records.feed(chunk);
      hasHeader ||= records.readHeader();
      if (hasHeader) yield records;
    }
    records.finish();
    if (!hasHeader) records.readHeader();
    yield records;
  } finally {
    await chunks.return();
  }
}
