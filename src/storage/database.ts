import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { BandseqError, fileError } from '../error.js';
import { APPLICATION_ID, DATABASE_FORMAT, MIGRATIONS, PAGE_BYTES } from './schema.js';

export type Database = Sqlite.Database;

export const DEFAULT_DATABASE = 'bandseq.sqlite';

const RETRY_MILLISECONDS = 50;
/** How long a writer that holds the file waits for other programs to finish reading. */
const READER_PATIENCE_MILLISECONDS = 600_000;

function sqliteCode(error: unknown): string {
  return error instanceof Sqlite.SqliteError ? error.code : '';
}

/** Words SQLite's errors about the file. Others pass through. */
function databaseError(path: string, error: unknown): unknown {
  const code = sqliteCode(error);
  const fail = (kind: 'BAD_DATABASE' | 'FAILED', problem: string): BandseqError =>
    new BandseqError(kind, `${path}: ${problem}`, { cause: error });
  if (code === 'SQLITE_NOTADB')
    return fail('BAD_DATABASE', 'is not a SQLite database; give another path to --db');
  if (code.startsWith('SQLITE_CORRUPT'))
    return fail('BAD_DATABASE', 'the database is damaged; restore it from a copy');
  if (code === 'SQLITE_FULL')
    return fail('FAILED', 'the disk is full; nothing was stored, so free some space and run again');
  if (code.startsWith('SQLITE_BUSY'))
    return fail('FAILED', 'another program keeps the database locked; close it and run again');
  if (/^SQLITE_(IOERR|READONLY|CANTOPEN)/.test(code))
    return fail('FAILED', (error as Error).message);
  return error;
}

/** Waits out another writer without blocking this thread, where that writer may well be. */
async function whenFree(attempt: () => void): Promise<void> {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!sqliteCode(error).startsWith('SQLITE_BUSY')) throw error;
      await setTimeout(RETRY_MILLISECONDS);
    }
  }
}

/** The format of a database that is ours, or 0 for an empty one. */
function formatOf(database: Database, path: string): number {
  if (database.prepare('SELECT 1 FROM sqlite_master').get() === undefined) return 0;
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new BandseqError(
      'BAD_DATABASE',
      `${path}: is a SQLite database, but not one of bandseq's; give another path to --db`,
    );
  }
  const format = database.pragma('user_version', { simple: true }) as number;
  if (format <= DATABASE_FORMAT) return format;
  throw new BandseqError(
    'BAD_DATABASE',
    `${path}: has results format ${format}, and this bandseq reads up to ${DATABASE_FORMAT}; upgrade bandseq`,
  );
}

function migrate(database: Database, format: number): void {
  if (format === DATABASE_FORMAT) return;
  for (const step of MIGRATIONS.slice(format)) database.exec(step);
  database.pragma(`application_id = ${APPLICATION_ID}`);
  database.pragma(`user_version = ${DATABASE_FORMAT}`);
}

/** Fails now, before any work, if results could not be stored at `path` later. */
export function checkWritable(path: string): void {
  if (path === '') throw new BandseqError('BAD_USAGE', '--db needs a path');
  try {
    accessSync(dirname(resolve(path)), constants.W_OK);
    if (!existsSync(path)) return;
    if (statSync(path).isDirectory()) throw fileError(path, { code: 'EISDIR' }, 'BAD_DATABASE');
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw fileError(path, error, 'BAD_DATABASE');
  }
}

/** Runs `write` in one transaction, on a database that is made or migrated as needed. */
export async function writeDatabase<Result>(
  path: string,
  write: (database: Database) => Result | Promise<Result>,
): Promise<Result> {
  checkWritable(path);
  let database: Database | undefined;
  try {
    const open = (database = new Sqlite(resolve(path), { timeout: 0 }));
    await whenFree(() =>
      open.exec(`PRAGMA page_size = ${PAGE_BYTES}; PRAGMA foreign_keys = ON; BEGIN IMMEDIATE`),
    );
    open.pragma(`busy_timeout = ${READER_PATIENCE_MILLISECONDS}`);
    migrate(open, formatOf(open, path));
    const result = await write(open);
    open.exec('COMMIT');
    return result;
  } catch (error) {
    throw databaseError(path, error);
  } finally {
    database?.close();
  }
}

/** Opens a snapshot of the database, which no statement can change. The caller closes it. */
async function openForReading(path: string): Promise<Database> {
  if (!existsSync(path)) {
    throw new BandseqError(
      'BAD_DATABASE',
      `${path}: no such database; run a sample first, or name the file with --db`,
    );
  }
  if (statSync(path).isDirectory()) throw fileError(path, { code: 'EISDIR' }, 'BAD_DATABASE');
  // Only a connection that may write can roll back what a killed run left in the journal.
  const database = new Sqlite(resolve(path), {
    timeout: 0,
    readonly: !existsSync(`${path}-journal`),
  });
  let format = 0;
  try {
    database.exec('BEGIN');
    await whenFree(() => (format = formatOf(database, path)));
    if (format === DATABASE_FORMAT) {
      database.pragma('query_only = ON');
      return database;
    }
  } catch (error) {
    database.close();
    throw error;
  }
  database.close();
  if (format > 0) return writeDatabase(path, () => undefined).then(() => openForReading(path));
  const empty = new Sqlite(':memory:');
  migrate(empty, 0);
  empty.pragma('query_only = ON');
  return empty;
}

/** Runs `read` on a read-only snapshot of the database. */
export async function readDatabase<Result>(
  path: string,
  read: (database: Database) => Result | Promise<Result>,
): Promise<Result> {
  let database: Database | undefined;
  try {
    database = await openForReading(path);
    return await read(database);
  } catch (error) {
    throw databaseError(path, error);
  } finally {
    database?.close();
  }
}
