import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { run, sh } from './shell.js';

const ROOT = resolve(process.env.BANDSEQ_CACHE ?? '.cache');

/** The file in each entry that holds a digest of how the entry was made. */
const STAMP = '.recipe';

function stampOf(folder: string): string | undefined {
  const file = join(folder, STAMP);
  return existsSync(file) ? readFileSync(file, 'utf8') : undefined;
}

/**
 * The cache folder `name`, holding what the bash `recipe` writes to its working folder.
 * An entry appears whole or not at all. It is made again when its recipe changes, or the
 * recipe of one of the entries that it is made from, `inputs`. Shell `variables` do not count.
 */
export function cached(
  name: string,
  recipe: string,
  inputs: string[] = [],
  variables: Record<string, string> = {},
): string {
  const folder = join(ROOT, name);
  const stamp = createHash('sha256')
    .update([recipe.replaceAll(ROOT, ''), ...inputs.map(stampOf)].join('\0'))
    .digest('hex');
  if (stampOf(folder) === stamp) return folder;

  console.error(`making ${folder}`);
  mkdirSync(ROOT, { recursive: true });
  const draft = mkdtempSync(join(ROOT, `.${name}-`));
  try {
    const assignments = Object.entries(variables).map(
      ([name, value]) => `${name}=${sh`${value}`}\n`,
    );
    run(assignments.join('') + recipe, { cwd: draft });
    writeFileSync(join(draft, STAMP), stamp);
    // Another process may have made the same entry meanwhile, and be reading it.
    if (stampOf(folder) !== stamp) {
      rmSync(folder, { recursive: true, force: true });
      renameSync(draft, folder);
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
