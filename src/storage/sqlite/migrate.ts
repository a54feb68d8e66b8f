import type { Database } from 'better-sqlite3';
import { BandseqError, option } from '../../error.js';
import { connect } from './driver.js';
import { APPLICATION_ID, DATABASE_FORMAT, MIGRATIONS } from './schema.js';

/** The format in the file's header, whichever the connection shows. */
export function statedFormat(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

/** The format of a database that is ours, or 0 for an empty one. */
export function formatOf(database: Database, path: string): number {
  if (database.prepare('SELECT 1 FROM sqlite_master').get() === undefined) return 0;
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new BandseqError(
      'BAD_DATABASE',
      `${path}: is a SQLite database, but not one of bandseq's; give another path to ${option('db')}`,
    );
  }
  const format = statedFormat(database);
  if (format <= DATABASE_FORMAT) return format;
  throw new BandseqError(
    'BAD_DATABASE',
    `${path}: has results format ${format}, and this bandseq reads up to ${DATABASE_FORMAT}; upgrade bandseq`,
  );
}

/** Inside a write, so that a failure or a kill leaves the file at format `from`. */
export function migrate(database: Database, from: number, to = DATABASE_FORMAT): void {
  if (from === to) return;
  for (const step of MIGRATIONS.slice(from, to)) database.exec(step);
  database.pragma(`application_id = ${APPLICATION_ID}`);
  database.pragma(`user_version = ${to}`);
}

/** A format's schema with no samples, in memory. */
export function modelDatabase(format = DATABASE_FORMAT): Database {
  const model = connect(':memory:');
  migrate(model, 0, format);
  return model.exec('PRAGMA query_only = ON');
}
