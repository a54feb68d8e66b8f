import type { Database } from 'better-sqlite3';
import { BandseqError, option } from '../../error.js';
import { APPLICATION_ID, DATABASE_FORMAT, MIGRATIONS } from './schema.js';

/** The format of a database that is ours, or 0 for an empty one. */
export function formatOf(database: Database, path: string): number {
  if (database.prepare('SELECT 1 FROM sqlite_master').get() === undefined) return 0;
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new BandseqError(
      'BAD_DATABASE',
      `${path}: is a SQLite database, but not one of bandseq's; give another path to ${option('db')}`,
    );
  }
  const format = database.pragma('user_version', { simple: true }) as number;
  if (format <= DATABASE_FORMAT) return format;
  throw new BandseqError(
    'BAD_DATABASE',
    `${path}: has results format ${format}, and this bandseq reads up to ${DATABASE_FORMAT}; upgrade bandseq`,
  );
}

export function migrate(database: Database, format: number): void {
  if (format === DATABASE_FORMAT) return;
  for (const step of MIGRATIONS.slice(format)) database.exec(step);
  database.pragma(`application_id = ${APPLICATION_ID}`);
  database.pragma(`user_version = ${DATABASE_FORMAT}`);
}
