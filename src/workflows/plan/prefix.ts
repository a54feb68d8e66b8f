// The first reads of an input, as files that a job can run to its end.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../error.js';
import { fragmentCount, type Fragments, isPaired, mateOf } from '../../formats/reads/fragments.js';
import { LETTER_OF_BASE } from '../../seq/bases.js';

/** An upper bound on the bytes of a record's name, `+` line and line ends. */
const RECORD_OVERHEAD = 32;
const PHRED_OFFSET = 33;

export function readCount({ files }: Fragments): number {
  return files.reduce((sum, { count }) => sum + count, 0);
}

/** Mates are interleaved, and named /1 and /2 so that the reader detects the pairing. */
function fastqOf(fragments: Fragments): Buffer {
  const mates = (isPaired(fragments) ? [0, 1] : [0]).map((mate) => mateOf(fragments, mate));
  const bases = fragments.files.reduce((sum, { offsets, count }) => sum + offsets[count], 0);
  const text = Buffer.allocUnsafe(2 * bases + RECORD_OVERHEAD * readCount(fragments));
  let at = 0;
  for (let i = 0; i < fragmentCount(fragments); i++) {
    for (const [mate, { file, first, step }] of mates.entries()) {
      const [from, to] = [file.offsets[first + step * i], file.offsets[first + step * i + 1]];
      at += text.write(`@r${fragments.firstRead + i}/${mate + 1}\n`, at, 'latin1');
      for (let base = from; base < to; base++) text[at++] = LETTER_OF_BASE[file.bases[base]];
      at += text.write('\n+\n', at, 'latin1');
      for (let base = from; base < to; base++) text[at++] = PHRED_OFFSET + (file.bases[base] >> 2);
      text[at++] = 0x0a;
    }
  }
  return text.subarray(0, at);
}

/** Batches of reads, saved as one lane of single reads and one of pairs. */
export class Prefix {
  reads = 0;
  /** Set if the reads' names told it, since they are not saved. */
  readType?: 'long';
  readonly files = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly name: string,
  ) {}

  add(fragments: Fragments): void {
    const path = join(this.folder, `${this.name}-${isPaired(fragments) ? 'pairs' : 'single'}.fq`);
    try {
      appendFileSync(path, fastqOf(fragments));
    } catch (error) {
      throw fileError(path, error, 'FAILED');
    }
    if (fragments.platform && !isPaired(fragments)) this.readType = 'long';
    this.files.add(path);
    this.reads += readCount(fragments);
  }
}
