// The one table reader: CSV, TSV, semicolon- or space-separated text, and xlsx.
import type { Warning } from '../../error.js';
import { type Chunks, inputError, peek, readBytes, startsWith } from '../input.js';
import { decodeText, emptyFile } from '../text.js';
import { detectLayout } from './table-layout.js';
import { type TableLayout, TableRows } from './table-rows.js';
import { MAX_LINE_BYTES } from './table-scanner.js';
import { workbookText } from './workbook.js';

export type { TableRows };

/** An opened input. */
export interface TextSource {
  path: string;
  chunks: Chunks;
  warnings: Warning[];
  /** Lets go of the input, however far it was read. */
  close(): Promise<unknown>;
}

const HEAD_BYTES = 1 << 16;
const MIN_SAMPLE_ROWS = 4;

/** The text of a file, a pipe or standard input. A workbook comes as tab-separated text. */
export function openText(path: string, input: Chunks = readBytes(path)): TextSource {
  const warnings: Warning[] = [];
  async function* text(): Chunks {
    const [head, bytes] = await peek(input, 4);
    if (startsWith(head, [0x50, 0x4b, 3, 4])) return yield* workbookText(path, bytes, warnings);
    const isOldWorkbook = startsWith(head, [0xd0, 0xcf, 0x11, 0xe0]);
    for await (const chunk of decodeText(bytes)) {
      if (isOldWorkbook)
        throw inputError(path, 'is an xls or password-protected workbook; save it as xlsx or CSV');
      yield chunk;
    }
  }
  const chunks = text();
  return { path, chunks, warnings, close: () => chunks.return() };
}

/** Up to `length` bytes from the start of the text, which are not used up. */
export async function headOf(source: TextSource, length: number): Promise<Buffer> {
  const [head, chunks] = await peek(source.chunks, length);
  source.chunks = chunks;
  return head.subarray(0, length);
}

/** Looks further into the text until it has seen a few rows, however wide they are. */
async function peekLayout(source: TextSource): Promise<TableLayout> {
  for (let length = HEAD_BYTES; ; length *= 4) {
    const head = await headOf(source, length);
    const isWhole = head.length < length;
    const layout = detectLayout(source.path, head, isWhole);
    if (isWhole || layout.sample.length >= MIN_SAMPLE_ROWS || length > MAX_LINE_BYTES)
      return layout;
  }
}

/**
 * Yields one cursor again and again, each time with more rows behind it:
 *
 *     for await (const rows of readTable(path, 'a table of extents'))
 *       while (rows.next()) add(rows.text(0), rows.number(1));
 *
 * Empty rows, comments and a title are left out. The header, if there is one, is the first row.
 * `expected` words the error for a file with no rows.
 */
export async function* readTable(
  input: string | TextSource,
  expected: string,
): AsyncGenerator<TableRows, void> {
  const source = typeof input === 'string' ? openText(input) : input;
  try {
    const layout = await peekLayout(source);
    if (layout.sample.length === 0) throw emptyFile(source.path, expected);
    const rows = new TableRows(source.path, layout, source.warnings);
    for await (const chunk of source.chunks) {
      rows.feed(chunk);
      yield rows;
    }
    rows.finish();
    yield rows;
  } finally {
    await source.close();
  }
}

/** A header name without its case, spaces and punctuation, for comparing. */
export function headerKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** A row without the empty cells at its end. */
export function filledCells(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** True if a header has no cell above the rows' names, as R writes it. */
export function omitsRowNameColumn(header: string[], rows: string[][]): boolean {
  const width = filledCells(header).length + 1;
  return rows.length > 0 && rows.every((cells) => filledCells(cells).length === width);
}

/** Makes a reader once the layout is known, has it take all the rows, and returns it. */
export async function readTableWith<Reader extends { addRows(): void }>(
  input: string | TextSource,
  expected: string,
  start: (rows: TableRows) => Reader,
): Promise<Reader> {
  let reader: Reader | undefined;
  for await (const rows of readTable(input, expected)) (reader ??= start(rows)).addRows();
  // `readTable` yields at least once, or throws.
  return reader as Reader;
}
