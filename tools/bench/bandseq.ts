// Command lines for the built bandseq, and ways to read back what it stored.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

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

/** A digest of the read counts, and of every consensus and variant row, of the query in `folder`. */
export function digestResults(folder: string): string {
  const selects = [
    'SELECT reads, matched FROM samples',
    'SELECT * FROM variants',
    'SELECT * FROM consensus',
  ];
  return run(sh`sqlite3 -readonly ${join(folder, DATABASE)} ${selects} | sha256sum`).stdout;
}
