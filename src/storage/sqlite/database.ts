// Connections to the results file: each is one transaction, which waits its turn.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3';
import { BandseqError, fileError, option } from '../../error.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { databaseError, sqliteCode } from './database-error.js';
import { connect, sqliteDriver } from './driver.js';
import { formatOf, migrate, modelDatabase } from './migrate.js';
import { copyWithJournal, journalOf } from './recovered-copy.js';
import { DATABASE_FORMAT, PAGE_BYTES } from './schema.js';
import { shadowAsCurrent } from './shadow.js';

export type Database = Sqlite.Database;

export const DEFAULT_DATABASE = 'bandseq.sqlite';

const RETRY_MILLISECONDS = 50;
/** How long a writer that holds the file waits for other programs to finish reading. */
const READER_PATIENCE_MILLISECONDS = 600_000;
/** While a reader keeps pages from the file they stay in memory; this wait slows their growth. */
const SPILL_WAIT_MILLISECONDS = 5;
/** What SQLite says when the file, its journal or their folder is not ours to change. */
const CANNOT_ROLL_BACK = /^SQLITE_(READONLY|CANTOPEN|IOERR_DELETE)/;

/** Waits out another connection without blocking this thread, where that one may well be. */
async function whenFree(attempt: () => void, patience = Infinity): Promise<void> {
  for (let waited = 0; ; waited += RETRY_MILLISECONDS) {
    try {
      return attempt();
    } catch (error) {
      if (!sqliteCode(error).startsWith('SQLITE_BUSY') || waited >= patience) throw error;
      await setTimeout(RETRY_MILLISECONDS);
    }
  }
}

function checkNamed(path: string): void {
  if (path === '') throw new BandseqError('BAD_USAGE', `${option('db')} needs a path`);
}

/** Fails now, before any work, if results could not be stored at `path` later. */
export function checkWritable(path: string): void {
  checkNamed(path);
  sqliteDriver();
  try {
    accessSync(dirname(resolve(path)), constants.W_OK);
    if (!existsSync(path)) return;
    if (statSync(path).isDirectory()) throw fileError(path, { code: 'EISDIR' }, 'BAD_DATABASE');
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw fileError(path, error, 'BAD_DATABASE');
  }
}

/** Connections in a write. Node does not close them on exit, which would leave their journals. */
const writers = new Set<Database>();

function rollBackWriters(): void {
  for (const database of writers) {
    try {
      // This mode lets the statement run beside an unfinished read.
      if (database.inTransaction) database.unsafeMode().exec('ROLLBACK');
    } catch {
      // The next connection rolls back from the journal.
    }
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
    const open = (database = connect(resolve(path), { timeout: 0 }));
    if (writers.size === 0) process.once('exit', rollBackWriters);
    writers.add(open);
    await whenFree(() =>
      open.exec(`PRAGMA page_size = ${PAGE_BYTES}; PRAGMA foreign_keys = ON; BEGIN IMMEDIATE`),
    );
    open.pragma(`busy_timeout = ${SPILL_WAIT_MILLISECONDS}`);
    migrate(open, formatOf(open, path));
    const result = await write(open);
    // Two turns of the event loop are sure to handle a signal that came during the write.
    await setImmediate().then(() => setImmediate());
    await whenFree(() => open.exec('COMMIT'), READER_PATIENCE_MILLISECONDS);
    return result;
  } catch (error) {
    throw databaseError(path, error);
  } finally {
    if (database) writers.delete(database);
    if (writers.size === 0) process.off('exit', rollBackWriters);
    database?.close();
  }
}

/**
 * Opens a snapshot of `file`, which no statement can change, and which has the current format's
 * tables and views. Errors name it as `path`.
 */
async function openForReading(path: string, file: string): Promise<Database> {
  // Only a connection that may write can roll back what a killed run left in the journal.
  const database = connect(resolve(file), {
    timeout: 0,
    readonly: !existsSync(journalOf(file)),
  });
  let format = 0;
  try {
    database.exec('BEGIN');
    await whenFree(() => (format = formatOf(database, path)));
    if (format > 0 && format < DATABASE_FORMAT) shadowAsCurrent(database, format);
    if (format > 0) return database.exec('PRAGMA query_only = ON');
  } catch (error) {
    database.close();
    throw error;
  }
  database.close();
  return modelDatabase();
}

function checkExists(path: string): void {
  checkNamed(path);
  if (!existsSync(path)) {
    throw new BandseqError(
      'BAD_DATABASE',
      `${path}: no such database; run a sample first, or name the file with ${option('db')}`,
    );
  }
  if (statSync(path).isDirectory()) throw fileError(path, { code: 'EISDIR' }, 'BAD_DATABASE');
}

/** Runs `read` on a read-only snapshot of the database. */
export async function readDatabase<Result>(
  path: string,
  read: (database: Database) => Result | Promise<Result>,
): Promise<Result> {
  checkExists(path);
  let database: Database | undefined;
  let scratch: string | undefined;
  try {
    database = await openForReading(path, path).catch((error: unknown) => {
      if (!CANNOT_ROLL_BACK.test(sqliteCode(error)) || !existsSync(journalOf(path))) throw error;
      scratch = makeScratch();
      return openForReading(path, copyWithJournal(path, scratch) ?? path);
    });
    return await read(database);
  } catch (error) {
    throw databaseError(path, error);
  } finally {
    database?.close();
    if (scratch) removeScratch(scratch);
  }
}
