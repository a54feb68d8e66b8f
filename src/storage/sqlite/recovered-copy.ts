import { constants, copyFileSync, chmodSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../error.js';

/** SQLite keeps the journal beside the real file, not beside a link to it. */
export function journalOf(path: string): string {
  return `${realpathSync(path)}-journal`;
}

/**
 * Copies a database with the journal that a killed run left, for a reader who may not roll the
 * original back. Returns the copy's path, or nothing if a writer took up the original meanwhile.
 */
export function copyWithJournal(path: string, folder: string): string | undefined {
  const journal = journalOf(path);
  const stamp = (): bigint | undefined =>
    statSync(journal, { bigint: true, throwIfNoEntry: false })?.ctimeNs;
  const before = stamp();
  if (before === undefined) return undefined;
  const copy = join(folder, 'database');
  try {
    for (const [from, to] of [
      [journal, `${copy}-journal`],
      [path, copy],
    ]) {
      copyFileSync(from, to, constants.COPYFILE_FICLONE);
      chmodSync(to, 0o600);
    }
  } catch (error) {
    if (stamp() === before)
      throw fileError(`${path}: copying it to ${folder} to undo a killed run`, error, 'FAILED');
  }
  return stamp() === before ? copy : undefined;
}
