import { transferableBuffers, freeBuffers } from '../../system/buffers.js';
import { isSequence } from '../../seq/bases.js';
import { type Chunks, inputError, peek, readBytes } from '../input.js';
import { decodeText, emptyFile } from '../text.js';
import { peekQualityOffset } from './quality-offset.js';
import type { ReadBatch } from './read-batch.js';
import { type LongReads, MAX_FEED_BYTES, type ReadFormat, ReadParser } from './read-parser.js';

const SAMPLE_BYTES = 1 << 17;
const FORMATS = 'reads as FASTQ, FASTA, SAM, BAM or one sequence a line';

function detectFormat(path: string, head: string): ReadFormat {
  if (head === '') throw emptyFile(path, FORMATS);
  if (head.startsWith('@')) return 'fastq';
  if (head.startsWith('>')) return 'fasta';
  if (isSequence(head.split(/\s/, 1)[0].replaceAll('.', 'N'))) return 'lines';
  throw inputError(path, `is not a file of reads; expected ${FORMATS}`);
}

/**
 * Reads a text file of reads in batches. A batch's names are valid only until the next batch is
 * asked for. The chunks of `bytes` are freed as they are parsed.
 */
export async function* readBatches(
  path: string,
  bytes: Chunks = readBytes(path),
  longReads?: LongReads,
): AsyncGenerator<ReadBatch, void> {
  const [sample, text] = await peek(decodeText(bytes), SAMPLE_BYTES);
  const head = sample.toString('latin1', 0, SAMPLE_BYTES).trimStart();
  const [offset, chunks] = head.startsWith('@')
    ? await peekQualityOffset(text)
    : [33 as const, text];
  let parser: ReadParser | undefined;
  const start = (): ReadParser => new ReadParser(path, detectFormat(path, head), offset, longReads);
  for await (const chunk of chunks) {
    parser ??= start();
    for (let at = 0; at < chunk.length; at += MAX_FEED_BYTES) {
      parser.feed(chunk.subarray(at, at + MAX_FEED_BYTES));
      for (let batch = parser.parse(); batch; batch = parser.parse()) yield batch;
    }
    // Freeing a chunk now lets the next one reuse its memory while that is still in the CPU cache.
    if (chunk.byteOffset + chunk.length === chunk.buffer.byteLength)
      freeBuffers(transferableBuffers(chunk));
  }
  parser ??= start();
  parser.finish();
  for (let batch = parser.parse(); batch; batch = parser.parse()) yield batch;
}
