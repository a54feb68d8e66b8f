// PAF is read by lines and not as a table, since one read's CIGAR can pass the limit for a cell.
import { type Chunks, inputError } from '../input.js';
import { eachLine } from '../lines.js';
import { decodeName, showText } from '../text.js';
import type { ExtentSink, InputLocation } from './extent.js';

const COLUMNS = 12;

export function isPaf(head: string): boolean {
  return /^(?:\s*#.*\n)*\s*[^\t\n]+\t\d+\t\d+\t\d+\t[-+*]\t[^\t\n]+\t\d+\t/.test(head);
}

function addRecord(cells: string[], sink: ExtentSink, location: InputLocation): void {
  if (cells.length < COLUMNS)
    throw location.error(`has ${cells.length} columns, and PAF has at least ${COLUMNS}`);
  const number = (column: number): number => {
    if (/^\d+$/.test(cells[column])) return Number(cells[column]);
    throw location.error(
      `${showText(cells[column])} in column ${column + 1} is not a whole number`,
    );
  };
  const tag = (prefix: string): string | undefined =>
    cells.find((cell, i) => i >= COLUMNS && cell.startsWith(prefix))?.slice(prefix.length);
  const contig = cells[5];
  if (contig === '*' || /^[Si]$/.test(tag('tp:A:') ?? '')) return;
  sink.setLength(contig, number(6), location);
  const read = {
    barcode: tag('BX:Z:'),
    mapq: number(11),
    edits: Number(tag('NM:i:') ?? 0),
    length: number(1),
    clipped: number(1) - (number(3) - number(2)),
    supplementary: false,
  };
  sink.add({ contig, start: number(7), end: number(8), read }, location);
}

/** Hands on every alignment but the secondary ones. */
export async function readPaf(path: string, text: Chunks, sink: ExtentSink): Promise<void> {
  let line = 0;
  const location: InputLocation = {
    error: (problem) => inputError(path, `line ${line}: ${problem}`),
  };
  await eachLine(path, text, (bytes, start, end, number) => {
    const record = decodeName(bytes, start, end);
    line = number;
    if (record.trim() === '' || (record.startsWith('#') && !isPaf(record))) return;
    addRecord(record.trimEnd().split('\t'), sink, location);
  });
}
