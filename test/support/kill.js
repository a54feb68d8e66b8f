// Preloaded with --import: SIGKILLs the process at the moment that KILL_AT names. That is either
// "<stage> <n>", once the stage has kept n outputs, or "commit", with all rows written.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname } from 'node:path';
import Sqlite from './sqlite.js';

const [moment, outputs] = process.env.KILL_AT.split(' ');
const die = () => process.kill(process.pid, 'SIGKILL');

const { renameSync } = fs;
let kept = 0;
fs.renameSync = (from, to) => {
  const isOutput = to.endsWith('.out') && basename(dirname(to)) === moment;
  // Dying before the rename leaves a draft behind, as a kill in the middle of a write would.
  if (isOutput && kept++ === Number(outputs)) die();
  renameSync(from, to);
};
syncBuiltinESMExports();

const { exec } = Sqlite.prototype;
Sqlite.prototype.exec = function (statement) {
  if (moment === 'commit' && statement === 'COMMIT') die();
  return exec.call(this, statement);
};
