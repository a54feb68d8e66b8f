// Turns an xlsx workbook into tab-separated text, a line for each row of the sheet.
import { BandseqError, type Warning } from '../../error.js';
import { type Chunks, inputError, inputName } from '../input.js';
import { showText } from '../text.js';

/** A workbook is held in memory, unlike text. */
const MAX_WORKBOOK_BYTES = 200 << 20;
const ROWS_PER_CHUNK = 1000;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

function tooLarge(path: string): BandseqError {
  return inputError(
    path,
    `unpacks to more than ${MAX_WORKBOOK_BYTES >> 20} MB, the limit for a workbook; save it as CSV`,
  );
}

async function readSheets(path: string, chunks: Chunks): Promise<Sheet[]> {
  const pieces: Buffer[] = [];
  let packed = 0;
  for await (const chunk of chunks) {
    if ((packed += chunk.length) > MAX_WORKBOOK_BYTES) throw tooLarge(path);
    pieces.push(chunk);
  }
  const archive = new Uint8Array(Buffer.concat(pieces));
  const { unzipSync } = await import('fflate');
  const { default: readWorkbook } = await import('read-excel-file/universal');
  try {
    let unpacked = 0;
    unzipSync(archive, {
      filter({ originalSize }) {
        if ((unpacked += originalSize) > MAX_WORKBOOK_BYTES) throw tooLarge(path);
        return false;
      },
    });
    return await readWorkbook(archive.buffer);
  } catch (error) {
    if (error instanceof BandseqError) throw error;
    const problem = 'is a zip archive, but not a whole xlsx workbook; unpack it, or save it as CSV';
    throw inputError(path, problem, error);
  }
}

function cellText(cell: unknown, column: number): string {
  if (cell instanceof Date) return cell.toJSON()?.slice(0, 10) ?? '';
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = cell.replace(/\p{Cc}+/gu, ' ');
  return column === 0 && text.startsWith('#') ? text : `"${text.replaceAll('"', '""')}"`;
}

/** The text of the sheet with the most rows. If others hold something too, `warnings` is told. */
export async function* workbookText(path: string, chunks: Chunks, warnings: Warning[]): Chunks {
  const sheets = (await readSheets(path, chunks)).filter(({ data }) => data.length > 0);
  if (sheets.length === 0) return;
  const { sheet, data } = sheets.reduce((a, b) => (b.data.length > a.data.length ? b : a));
  if (sheets.length > 1)
    warnings.push({
      code: 'ignored_sheets',
      message: `${inputName(path)}: has ${sheets.length} sheets; only the longest, ${showText(sheet)}, was read`,
    });
  for (let from = 0; from < data.length; from += ROWS_PER_CHUNK) {
    const rows = data.slice(from, from + ROWS_PER_CHUNK);
    yield Buffer.from(rows.map((row) => `${row.map(cellText).join('\t')}\n`).join(''));
  }
}
