// Reads tab-separated tables without bandseq's own reader, so that it can be judged by them.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

export function readRows(path: string): string[][] {
  const bytes = readFileSync(path);
  const lines = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().split(/[\r\n]+/);
  return lines.filter(Boolean).map((line) => line.split('\t'));
}

/** Guide ids to counts, from a table in MAGeCK's layout: guide, gene, then a column a sample. */
export function readCounts(path: string, sample = 0): Map<string, number> {
  const rows = readRows(path).slice(1);
  return new Map(rows.map((row) => [row[0], Number(row[2 + sample])]));
}
