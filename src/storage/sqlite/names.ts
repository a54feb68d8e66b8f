// The names that samples and comparisons are stored under.
import { existsSync } from 'node:fs';
import { BandseqError, option } from '../../error.js';
import { checkWritable, type Database, DEFAULT_DATABASE, readDatabase } from './database.js';
import type { StoreOptions } from './types.js';

/** The name of the table, which is also the word that messages use. */
type Named = 'sample' | 'comparison';

function refuseExisting(database: Database, path: string, what: Named, name: string): void {
  if (database.prepare(`SELECT 1 FROM ${what} WHERE name = ?`).get(name) === undefined) return;
  throw new BandseqError(
    'EXISTS',
    `${path}: already has a ${what} "${name}"; choose another name, or add ${option('force')} to replace it`,
  );
}

/** Fails now, before any work, if results could not be stored under these names later. */
export async function checkNewNames(
  what: Named,
  names: string[],
  { db = DEFAULT_DATABASE, force }: StoreOptions,
): Promise<void> {
  for (const [i, name] of names.entries()) {
    if (name.trim() === '' || /\p{Cc}/u.test(name)) {
      throw new BandseqError(
        'BAD_USAGE',
        `${JSON.stringify(name)} cannot name a ${what}; use some text without tabs or line breaks`,
      );
    }
    if (names.indexOf(name) !== i)
      throw new BandseqError(
        'BAD_USAGE',
        `two ${what}s are named "${name}"; give each its own name`,
      );
  }
  checkWritable(db);
  if (!existsSync(db)) return;
  await readDatabase(db, (database) => {
    if (!force) for (const name of names) refuseExisting(database, db, what, name);
  });
}

/** Inside a write: drops what has this name if forced, and otherwise refuses a name in use. */
export function claimName(
  database: Database,
  what: Named,
  name: string,
  { db = DEFAULT_DATABASE, force }: StoreOptions,
): void {
  if (force) database.prepare(`DELETE FROM ${what} WHERE name = ?`).run(name);
  else refuseExisting(database, db, what, name);
}
