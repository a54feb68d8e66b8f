import { statSync } from 'node:fs';

/** Also false for a path that cannot be examined; the code that goes on to read it reports why. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
