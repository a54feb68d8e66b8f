import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A temporary folder that lasts as long as the `describe` block that asks for it. */
export function useFolder() {
  let root;
  let made = 0;
  before(() => (root = mkdtempSync(join(tmpdir(), 'bandseq-test-'))));
  after(() => rmSync(root, { recursive: true, force: true }));
  const path = (name = '') => join(root, name);
  return {
    path,
    /** A path that no test has used. */
    fresh: (suffix = '') => path(`file${++made}${suffix}`),
    write(content, name = `file${++made}.txt`) {
      writeFileSync(path(name), content);
      return path(name);
    },
  };
}
