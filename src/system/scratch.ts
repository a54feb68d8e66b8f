import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../error.js';

const NAME_PREFIX = '.bandseq-';
const MAX_REMOVE_TRIES = 20;
const openFolders = new Set<string>();
let onScratch: ((folder: string) => void) | undefined;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes what killed processes of this machine left behind. */
function removeAbandoned(parent: string, prefix: string): void {
  for (const name of readdirSync(parent)) {
    const owner = name.startsWith(prefix) && /^(\d+)-\w{6}$/.exec(name.slice(prefix.length));
    if (!owner || isRunning(Number(owner[1]))) continue;
    try {
      rmSync(join(parent, name), { recursive: true, force: true });
    } catch {
      // Another user's folder is theirs to remove.
    }
  }
}

function removeOpenFolders(): void {
  openFolders.forEach(removeScratch);
}

/**
 * Makes a private folder that is removed on exit. If the process is killed, the next call with the
 * same parent removes it.
 */
export function makeScratch(parent = tmpdir()): string {
  const prefix = `${NAME_PREFIX}${hostname()}-`;
  let folder: string;
  try {
    removeAbandoned(parent, prefix);
    folder = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
  } catch (error) {
    throw fileError(parent, error, 'FAILED');
  }
  onScratch?.(folder);
  return adoptScratch(folder);
}

/** A thread that is stopped cleans nothing up, so it tells the main thread of each folder it makes. */
export function watchScratch(listener: (folder: string) => void): void {
  onScratch = listener;
}

/** Has a folder removed on exit. */
export function adoptScratch(folder: string): string {
  if (openFolders.size === 0) process.once('exit', removeOpenFolders);
  openFolders.add(folder);
  return folder;
}

export function removeScratch(folder: string): void {
  for (let tries = 1; existsSync(folder); tries++) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      // During exit, LevelDB's threads may still add files. The `maxRetries` of `rmSync` does not
      // list the folder again, so the whole removal is repeated.
      if (tries === MAX_REMOVE_TRIES) throw error;
    }
  }
  openFolders.delete(folder);
  if (openFolders.size === 0) process.off('exit', removeOpenFolders);
}

/** Where a Spark executor's task may spill. Spark removes its own folders, however an executor ends. */
export function executorFolder(): string {
  return process.env.SPARK_LOCAL_DIRS?.split(',')[0] || tmpdir();
}

export function isScratch(name: string): boolean {
  return name.startsWith(NAME_PREFIX);
}
