// Preloaded with --import. FAULT is "<signal> <step>": the process sends itself the signal just
// before that step, given by its name or by its number from 1. For a signal, "throw" throws.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import Sqlite from '../support/sqlite.js';

const [signal, moment] = process.env.FAULT.split(' ');
let steps = 0;
let struck = !isMainThread;

function step(name) {
  if (struck || (++steps !== Number(moment) && name !== moment)) return;
  struck = true;
  fs.writeSync(2, 'struck\n');
  if (signal === 'throw') throw new TypeError('out of\nthe blue');
  process.kill(process.pid, signal);
}

for (const name of ['mkdtempSync', 'writeFileSync', 'renameSync', 'linkSync']) {
  const original = fs[name];
  fs[name] = (...args) => (step(name), original(...args));
}
syncBuiltinESMExports();

const { exec, prepare } = Sqlite.prototype;
Sqlite.prototype.exec = function (statement) {
  // With so small a cache, a small sample reaches the file before its commit, as a large one does.
  if (statement.includes('BEGIN IMMEDIATE')) statement += '; PRAGMA cache_size = 1';
  if (/COMMIT|BEGIN/.test(statement)) step(statement);
  return exec.call(this, statement);
};
Sqlite.prototype.prepare = function (statement) {
  if (statement.startsWith('INSERT')) step('INSERT');
  return prepare.call(this, statement);
};
