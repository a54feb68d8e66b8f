import { isSequence } from '../seq/bases.js';
import { type Chunks, inputError, peek, readBytes } from './input.js';
import type { ReadBatch } from './read-batch.js';
import { MAX_RECORD_BYTES, type ReadFormat, ReadParser } from './read-parser.js';
import { decodeText, emptyFile } from './text.js';

const SAMPLE_BYTES = 1 << 17;
const FORMATS = 'reads as FASTQ, FASTA, SAM, BAM or one sequence a line';

function detectFormat(path: string, head: string): ReadFormat {
  if (head === '') throw emptyFile(path, FORMATS);
  if (head.startsWith('@')) return 'fastq';
  if (head.startsWith('>')) return 'fasta';
  if (isSequence(head.split(/\s/, 1)[0].replaceAll('.', 'N'))) return 'lines';
  throw inputError(path, `is not a file of reads; expected ${FORMATS}`);
}

/** Phred+64 has no character below ";", and good bases far above any that Phred+33 gives. */
function detectQualityOffset(head: string): 33 | 64 {
  const lines = head.split(/\s*\n\s*/).slice(0, -1);
  const qualities = lines
    .filter((_, i) => i > 2 && lines[i - 1].startsWith('+') && !lines[i - 2].startsWith('+'))
    .join('');
  return !/[!-:]/.test(qualities) && /[U-h]/.test(qualities) && !/[k-~]/.test(qualities) ? 64 : 33;
}

/** Reads a text file of reads in batches. A batch's names hold only until the next is asked for. */
export async function* readBatches(
  path: string,
  bytes: Chunks = readBytes(path),
): AsyncGenerator<ReadBatch, void> {
  const [sample, chunks] = await peek(decodeText(bytes), SAMPLE_BYTES);
  let parser: ReadParser | undefined;
  const start = (): ReadParser => {
    const head = sample.toString('latin1', 0, SAMPLE_BYTES).trimStart();
    const format = detectFormat(path, head);
    return new ReadParser(path, format, format === 'fastq' ? detectQualityOffset(head) : 33);
  };
  for await (const chunk of chunks) {
    parser ??= start();
    for (let at = 0; at < chunk.length; at += MAX_RECORD_BYTES) {
      parser.feed(chunk.subarray(at, at + MAX_RECORD_BYTES));
      for (let batch = parser.parse(); batch; batch = parser.parse()) yield batch;
    }
  }
  parser ??= start();
  parser.finish();
  for (let batch = parser.parse(); batch; batch = parser.parse()) yield batch;
}
