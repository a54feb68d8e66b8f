import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.cjs', import.meta.url));

/** Runs the command, and returns its `status`, `stdout` and `stderr`. */
export function bandseq(args, options = {}) {
  return spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', ...options });
}

/** Runs a command that must succeed. */
export function succeed(args, options) {
  const run = bandseq(args, options);
  assert.equal(run.status, 0, run.stderr);
  return run;
}

/** Runs a command that must stop with `status`, no data, and one line that matches `cause`. */
export function refuse(args, status, cause, options) {
  const run = bandseq(args, options);
  assert.match(run.stderr, /^bandseq: [^\n]+\n$/);
  assert.match(run.stderr, cause);
  assert.deepEqual([run.status, run.stdout], [status, '']);
}
