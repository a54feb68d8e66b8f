import type { SqliteError } from 'better-sqlite3';
import { BandseqError, option } from '../../error.js';

export function sqliteCode(error: unknown): string {
  return error instanceof Error && error.name === 'SqliteError'
    ? (error as InstanceType<SqliteError>).code
    : '';
}

/** Words SQLite's errors about the file. Others pass through. */
export function databaseError(path: string, error: unknown): unknown {
  const code = sqliteCode(error);
  const fail = (kind: 'BAD_DATABASE' | 'FAILED', problem: string): BandseqError =>
    new BandseqError(kind, `${path}: ${problem}`, { cause: error });
  if (code === 'SQLITE_NOTADB')
    return fail('BAD_DATABASE', `is not a SQLite database; give another path to ${option('db')}`);
  if (code.startsWith('SQLITE_CORRUPT'))
    return fail('BAD_DATABASE', 'the database is damaged; restore it from a copy');
  if (code === 'SQLITE_ERROR' && /^no such (table|column|view)/.test((error as Error).message))
    return fail(
      'BAD_DATABASE',
      `the database is damaged (${(error as Error).message}); restore it from a copy`,
    );
  // Only a migration makes tables and views, and users may add their own.
  const taken = code === 'SQLITE_ERROR' && /^(.+) already exists$/.exec((error as Error).message);
  if (taken)
    return fail(
      'BAD_DATABASE',
      `this release needs the name of your ${taken[1]}; rename or drop that, and run again`,
    );
  if (code === 'SQLITE_IOERR_WRITE')
    return fail(
      'FAILED',
      'a write failed, as it does past a quota or size limit; nothing was stored',
    );
  if (code === 'SQLITE_FULL')
    return fail('FAILED', 'the disk is full; nothing was stored, so free some space and run again');
  if (code.startsWith('SQLITE_BUSY'))
    return fail('FAILED', 'another program keeps the database locked; close it and run again');
  if (/^SQLITE_(IOERR|READONLY|CANTOPEN)/.test(code))
    return fail('FAILED', (error as Error).message);
  return error;
}
