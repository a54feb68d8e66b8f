import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let root: string | undefined;

/** A new empty folder, removed when the process exits. */
export function scratchFolder(): string {
  if (root === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'bandseq-'));
    process.on('exit', () => {
      rmSync(folder, { recursive: true, force: true });
    });
    root = folder;
  }
  return mkdtempSync(join(root, 'run-'));
}
