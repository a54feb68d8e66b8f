import type { Destination } from '../formats/output.js';
import { type Cell, tableLines, uniqueNames } from '../formats/table/table-writer.js';
import { formatByName } from './destination.js';

/** TSV, or CSV if the output is so named. */
export function delimitedLines(
  output: Destination,
  headings: string[],
  rows: Cell[][],
): Iterable<string> {
  return tableLines(formatByName(output, ['tsv', 'csv']), headings, rows);
}

/**
 * Replaces each character that the global pattern `refused` matches with `_`. Distinct names stay
 * distinct, and a name without such a character never changes.
 */
export function safeNames(names: string[], refused: RegExp): string[] {
  const distinct = [...new Set(names)];
  const isSafe = (name: string): boolean => name.search(refused) < 0;
  const ordered = [...distinct.filter(isSafe), ...distinct.filter((name) => !isSafe(name))];
  const safe = uniqueNames(ordered.map((name) => name.replace(refused, '_')));
  const renamed = new Map(ordered.map((name, i) => [name, safe[i]]));
  return names.map((name) => renamed.get(name) as string);
}

/** MAGeCK and FASTA readers split names at white space. */
export function withoutSpaces(names: string[]): string[] {
  return safeNames(names, /\s/g);
}
