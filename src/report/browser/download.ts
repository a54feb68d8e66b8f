import { csvText } from '../../formats/table/csv-text.js';
import type { Cell } from '../model.js';
import { element } from './element.js';

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(element('a', ''), {
    href,
    download: name.replace(/[^\p{L}\p{N}.-]+/gu, '_'),
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function csv(rows: Cell[][]): string {
  const show = (cell: Cell): string =>
    typeof cell === 'string' ? csvText(cell) : String(cell ?? '');
  const text = rows.map((row) => `${row.map(show).join()}\n`).join('');
  // Excel reads a file as UTF-8 only after a byte order mark.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
