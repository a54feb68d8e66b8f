// Reads tab-separated tables without bandseq's own reader, so that it can be judged by them.
import { readFileSync } from 'node:fs';

export function readRows(path: string): string[][] {
  const lines = readFileSync(path, 'utf8').split(/[\r\n]+/);
  return lines.filter(Boolean).map((line) => line.split('\t'));
}

/** Guide ids to counts, from a table in MAGeCK's layout: guide, gene, then a column a sample. */
export function readCounts(path: string, sample = 0): Map<string, number> {
  const rows = readRows(path).slice(1);
  return new Map(rows.map((row) => [row[0], Number(row[2 + sample])]));
}
