import { statSync } from 'node:fs';

/** False for a path that cannot be looked at, which is left for its reader to explain. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
