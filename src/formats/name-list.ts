import { text } from 'node:stream/consumers';
import { emptyFile, readText } from './text.js';

/** The names in a file that has one on each line, perhaps quoted as a spreadsheet saves them. */
export async function readNames(path: string): Promise<string[]> {
  const lines = (await text(readText(path))).split('\n');
  const names = lines
    .map((line) =>
      line
        .replace(/[\s,;]+$/, '')
        .trim()
        .replace(/^"(.*)"$/, '$1')
        .normalize(),
    )
    .filter((name) => name !== '');
  if (names.length === 0) throw emptyFile(path, 'a name on each line');
  return names;
}
