// Loads the release of better-sqlite3 that is sound on this Node. 13 ships its binaries, but
// crashes Node 20. 12 has to be downloaded or compiled, and aborts when compiled for Node 24.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { BandseqError } from '../../error.js';
import { addonError } from '../addon-error.js';

const RELEASE =
  parseInt(process.versions.node) >= 22
    ? { major: 13, buildScript: 'build-release' }
    : { major: 12, buildScript: 'install', addon: 'build/Release/better_sqlite3.node' };

/**
 * package.json allows both releases under the first name, and npm picks by the Node that it runs
 * on. A clone's lock file can hold only one, which is 12, so a clone has 13 under the second.
 */
const PACKAGE_NAMES = ['better-sqlite3', 'better-sqlite3-13'];

const requireHere = createRequire(import.meta.url);

interface Installed {
  folder: string;
  main: string;
  version: string;
}

function findPackage(name: string): Installed | undefined {
  try {
    const manifest = requireHere.resolve(`${name}/package.json`);
    const { main, version } = JSON.parse(readFileSync(manifest, 'utf8')) as Installed;
    return { folder: dirname(manifest), main, version };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

function findRelease(): Installed {
  for (const name of PACKAGE_NAMES) {
    const installed = findPackage(name);
    if (installed && parseInt(installed.version) === RELEASE.major) return installed;
  }
  throw new BandseqError(
    'FAILED',
    `Node ${process.versions.node} needs better-sqlite3 ${RELEASE.major}, which is not installed; in a project run "npm install better-sqlite3@${RELEASE.major}", and elsewhere install bandseq again`,
  );
}

interface Driver {
  Database: typeof Sqlite;
  nativeBinding: string | undefined;
}

function loadDriver(): Driver {
  const { folder, main } = findRelease();
  // Left to itself, 12 takes milliseconds to search for its addon.
  const nativeBinding = RELEASE.addon && join(folder, RELEASE.addon);
  try {
    const Database = requireHere(join(folder, main)) as typeof Sqlite;
    // The addon itself is loaded by the first connection.
    new Database(':memory:', { nativeBinding }).close();
    return { Database, nativeBinding };
  } catch (error) {
    throw addonError('SQLite', folder, RELEASE.buildScript, error);
  }
}

let driver: Driver | undefined;

/** Throws, with a remedy, if this installation cannot open a database. */
export function sqliteDriver(): Driver {
  return (driver ??= loadDriver());
}

export function connect(path: string, options?: Sqlite.Options): Sqlite.Database {
  const { Database, nativeBinding } = sqliteDriver();
  return new Database(path, { ...options, nativeBinding });
}
