// Tells Phred+64, which Illumina wrote until 2011, from Phred+33.
import { type Chunks, peek } from '../input.js';

const SHORT_SAMPLE_BYTES = 1 << 17;
const LONG_SAMPLE_BYTES = 1 << 23;

/** The first line of each record's qualities. */
function qualitiesOf(head: Buffer, length: number): string {
  // A read trimmed to nothing has no line of bases before its "+", and so is passed over.
  const records = head
    .toString('latin1', 0, length)
    .matchAll(/\n[A-Za-z.]+[ \t\r\n]*\n\+[^\n]*\n[ \t\r\n]*([!-~]+)[ \t\r]*(?=\n|$)/g);
  return Array.from(records, ([, line]) => line).join('');
}

/**
 * Illumina 1.5 marked unusable bases with the quality "B". The first reads of a file may have
 * little else, and "B" is also a valid Phred+33 quality.
 */
function hasManyBRuns(qualities: string): boolean {
  return 4 * (qualities.length - qualities.replace(/B{3,}/g, '').length) > qualities.length;
}

/** Phred+64 runs from ";" to "j". Its good bases, from "^" up, would be over Q60 in Phred+33. */
function guessOffset(qualities: string): 33 | 64 | 'unclear' {
  if (/[!-:k-~]/.test(qualities)) return 33;
  if (/[\^-j]/.test(qualities)) return 64;
  if (!hasManyBRuns(qualities)) return 33;
  return /[U-\]]/.test(qualities) ? 64 : 'unclear';
}

/** Returns the offset and the whole text again. Only a file that may be old is read far ahead. */
export async function peekQualityOffset(text: Chunks): Promise<[offset: 33 | 64, all: Chunks]> {
  for (const length of [SHORT_SAMPLE_BYTES, LONG_SAMPLE_BYTES]) {
    const [head, all] = await peek(text, length);
    const guess = guessOffset(qualitiesOf(head, length));
    text = all;
    if (guess === 33) break;
    if (guess === 64 && length === LONG_SAMPLE_BYTES) return [64, text];
  }
  return [33, text];
}
