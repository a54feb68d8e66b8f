import {
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { ClassicLevel } from 'classic-level';
import type { Level } from 'level';
import { addonError } from '../addon-error.js';

export type LevelStore = Level<string, Uint8Array>;

function loadLevel(): typeof import('level') {
  // Unlike `import`, this does not start Node's slower loader of ES modules.
  const requireHere = createRequire(import.meta.url);
  try {
    return requireHere('level') as typeof import('level');
  } catch {
    // Callers take an error's cause for LevelDB's own verdict, so this one has none.
    throw addonError('LevelDB', dirname(requireHere.resolve('classic-level')), 'install');
  }
}

/** Opens one LevelDB folder with text keys and byte values. Hashes do not compress, so none is tried. */
export async function openLevel(folder: string, createIfMissing: boolean): Promise<LevelStore> {
  const { Level } = loadLevel();
  const store = new Level<string, Uint8Array>(folder, {
    createIfMissing,
    valueEncoding: 'view',
    compression: false,
    maxFileSize: 64 << 20,
  });
  await store.open();
  return store;
}

/** The system's error behind a failure for want of space. LevelDB gives it only as text. */
export function spaceError(error: unknown): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  const withCode = (code: string): Error => Object.assign(new Error(error.message), { code });
  if (/no space left/i.test(error.message)) return withCode('ENOSPC');
  if (/quota exceeded/i.test(error.message)) return withCode('EDQUOT');
  return spaceError(error.cause);
}

/** Moves what is in the log to a table, which LevelDB syncs to disk. No key is in the range. */
export function flushLevel(store: LevelStore): Promise<void> {
  return (store as unknown as ClassicLevel).compactRange('\0', '\0');
}

/** Closes a store for good: its log is folded into tables and its dated files are dropped. */
export async function sealLevel(store: LevelStore): Promise<void> {
  await store.close();
  await store.open();
  await store.close();
  for (const file of ['LOCK', 'LOG', 'LOG.old'])
    rmSync(join(store.location, file), { force: true });
}

/**
 * LevelDB locks its folder and writes to it on every open. A mirror, with links to the tables and
 * copies of the few small files, lets any number of readers open a folder and leave it untouched.
 * The tables of a `live` folder, which may have a writer, are copied too: the mirror could reuse
 * the number of a half-written table, and write through the link.
 */
export function mirrorLevel(folder: string, mirror: string, live = false): void {
  mkdirSync(mirror);
  for (const file of readdirSync(folder)) {
    const paths = [resolve(folder, file), join(mirror, file)] as const;
    if (file.endsWith('.ldb') && !live) linkOrCopy(...paths);
    else if (/^(CURRENT|MANIFEST-\d+|\d+\.(log|ldb))$/.test(file))
      copyFileSync(...paths, constants.COPYFILE_FICLONE);
  }
}

function linkOrCopy(from: string, to: string): void {
  for (const link of [symlinkSync, linkSync]) {
    try {
      return link(from, to);
    } catch {
      // Windows keeps symbolic links for administrators, and hard links cannot cross disks.
    }
  }
  copyFileSync(from, to);
}
