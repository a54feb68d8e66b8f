import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../error.js';

const MARK = '.bandseq-';
const MOST_TRIES = 20;
const live = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes what killed processes of this machine left behind. */
function sweep(parent: string, prefix: string): void {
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

function removeLive(): void {
  live.forEach(removeScratch);
}

/** Makes a private folder that goes away on exit, or after a kill with the next one made there. */
export function makeScratch(parent = tmpdir()): string {
  const prefix = `${MARK}${hostname()}-`;
  let folder: string;
  try {
    sweep(parent, prefix);
    folder = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
  } catch (error) {
    throw fileError(parent, error, 'FAILED');
  }
  if (live.size === 0) process.once('exit', removeLive);
  live.add(folder);
  return folder;
}

export function removeScratch(folder: string): void {
  for (let tries = 1; existsSync(folder); tries++) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      // On the way out, LevelDB's threads may still add files. Node's own retries do not look again.
      if (tries === MOST_TRIES) throw error;
    }
  }
  live.delete(folder);
  if (live.size === 0) process.off('exit', removeLive);
}

export function isScratch(name: string): boolean {
  return name.startsWith(MARK);
}
