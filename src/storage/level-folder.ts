import { copyFileSync, linkSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Level } from 'level';

export type LevelStore = Level<string, Uint8Array>;

/** Opens one LevelDB folder with text keys and byte values. Hashes do not compress, so none is tried. */
export async function openLevel(folder: string, createIfMissing: boolean): Promise<LevelStore> {
  const { Level } = await import('level');
  const store = new Level<string, Uint8Array>(folder, {
    createIfMissing,
    valueEncoding: 'view',
    compression: false,
    maxFileSize: 64 << 20,
  });
  await store.open();
  return store;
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
 */
export function mirrorLevel(folder: string, mirror: string): void {
  mkdirSync(mirror);
  for (const file of readdirSync(folder)) {
    const paths = [resolve(folder, file), join(mirror, file)] as const;
    if (file.endsWith('.ldb')) linkOrCopy(...paths);
    else if (/^(CURRENT|MANIFEST-\d+|\d+\.log)$/.test(file)) copyFileSync(...paths);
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
