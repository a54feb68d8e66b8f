// Command lines for the built bandseq, and ways to read back what it stored.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.cjs', import.meta.url));

/** The sample and the database, in its working folder, that `queryCommand` writes. */
export const SAMPLE = 'sample';
export const DATABASE = 'results.sqlite';

export function bandseq(...words: (string | number)[]): string {
  return sh`${process.execPath} ${MAIN} ${words}`;
}

/** Indexes a reference into a scratch folder, and returns the index's path. */
export function scratchIndex(reference: string): string {
  const index = join(scratchFolder(), 'index');
  run(bandseq('index', reference, '-o', index));
  return index;
}

/** A query that prints its summary as JSON. */
export function queryCommand(index: string, reads: string[], threads: number): string {
  const flags = ['--sample', SAMPLE, '--db', DATABASE, '--threads', threads, '--quiet', '--json'];
  return bandseq('query', index, ...reads, ...flags);
}

/** Exports the variants of the query that ran in `folder`, and returns the file's path. */
export function exportVcf(folder: string): string {
  const vcf = join(folder, 'calls.vcf');
  run(bandseq('export', 'vcf', '--sample', SAMPLE, '--db', join(folder, DATABASE), '-o', vcf));
  return vcf;
}

/** A count into DATABASE. */
export function countCommand(
  library: string,
  reads: string[],
  ...flags: (string | number)[]
): string {
  return bandseq('count', library, ...reads, ...flags, '--db', DATABASE, '--quiet', '--json');
}

/** The rows that plain sqlite3 selects from the database in `folder`. */
export function select<Row>(folder: string, sql: string): Row[] {
  const { stdout } = run(sh`sqlite3 -readonly -json ${join(folder, DATABASE)} ${sql}`);
  return JSON.parse(stdout || '[]');
}

/** Guide ids to counts, for the one sample counted in `folder`. */
export function storedCounts(folder: string): Map<string, number> {
  const rows = select<{ guide: string; count: number }>(
    folder,
    'SELECT guide, count FROM guide_counts',
  );
  return new Map(rows.map(({ guide, count }) => [guide, count]));
}

/**
 * A digest of the query in `folder`: its read counts, variants and consensus sequence, and the
 * votes at evenly spaced positions. That is every position of a genome under 200 kb, and for a
 * bacterium a step much shorter than a read, so one read placed differently still shows.
 */
export function digestResults(folder: string): string {
  const database = join(folder, DATABASE);
  const selects = [
    'SELECT reads, matched FROM samples',
    'SELECT * FROM variants',
    'SELECT * FROM consensus WHERE pos % (SELECT 1 + sum(length) / 200000 FROM contigs) = 0',
  ];
  const rows = sh`sqlite3 -readonly ${database} ${selects}`;
  return run(`{ ${rows}; ${bandseq('export', 'fasta', '--db', database)}; } | sha256sum`).stdout;
}
