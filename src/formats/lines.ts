// Cuts text into lines, for the formats that are not read as tables.
import { type Chunks, inputError } from './input.js';
import { LINE_FEED } from './text.js';

/** Room for the genotypes of a biobank, or the CIGAR of a chromosome. */
const MAX_LINE_BYTES = 64 << 20;

/** The line is `bytes[start..end)`, and `bytes[end]` is a line feed. `line` counts from 1. */
export type LineVisitor = (bytes: Buffer, start: number, end: number, line: number) => void;

export async function eachLine(path: string, text: Chunks, visit: LineVisitor): Promise<void> {
  let line = 0;
  let held: Buffer[] = [];
  let heldBytes = 0;
  const hold = (piece: Buffer): void => {
    held.push(piece);
    if ((heldBytes += piece.length) <= MAX_LINE_BYTES) return;
    const problem = `is longer than ${MAX_LINE_BYTES >> 20} MB, the limit for a line`;
    throw inputError(path, `line ${line + 1}: ${problem}`);
  };
  const release = (): void => {
    visit(Buffer.concat([...held, Buffer.of(LINE_FEED)]), 0, heldBytes, ++line);
    [held, heldBytes] = [[], 0];
  };
  for await (const chunk of text) {
    let start = 0;
    for (let end; (end = chunk.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      if (start > 0) visit(chunk, start, end, ++line);
      else {
        hold(chunk.subarray(0, end));
        release();
      }
    }
    hold(chunk.subarray(start));
  }
  release();
}
