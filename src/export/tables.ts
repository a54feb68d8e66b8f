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
 * Replaces white space with `_`, since MAGeCK and FASTA readers split names at it. Distinct names
 * stay distinct, and a name without white space never changes.
 */
export function withoutSpaces(names: string[]): string[] {
  const distinct = [...new Set(names)];
  const spaced = (name: string): boolean => /\s/.test(name);
  const ordered = [...distinct.filter((name) => !spaced(name)), ...distinct.filter(spaced)];
  const safe = uniqueNames(ordered.map((name) => name.replace(/\s/g, '_')));
  const renamed = new Map(ordered.map((name, i) => [name, safe[i]]));
  return names.map((name) => renamed.get(name) as string);
}
