// Random sequences, throwaway folders and child processes for the tests of both kinds of index.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const API = new URL('../../dist/api.js', import.meta.url).href;

export function randomDna(random, length, letters = 'ACGT') {
  let text = '';
  while (text.length < length) text += letters[Math.floor(random() * letters.length)];
  return text;
}

export function mirror(text) {
  return [...text]
    .reverse()
    .map((letter) => 'TGCAN'['ACGTN'.indexOf(letter)])
    .join('');
}

/** Call inside `describe`. Returns a function from a name to a path in a folder new to each test. */
export function temporaryPaths() {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'bandseq-test-'))));
  afterEach(() => {
    setWritable(folder, true);
    rmSync(folder, { recursive: true });
  });
  return (name) => join(folder, name);
}

function pathsIn(folder) {
  return [
    folder,
    ...readdirSync(folder, { recursive: true })
      .sort()
      .map((name) => join(folder, name)),
  ];
}

export function setWritable(folder, writable) {
  for (const path of pathsIn(folder)) chmodSync(path, writable ? 0o755 : 0o555);
}

/** Changes if anything in the folder is written, made or removed. */
export function snapshot(folder) {
  return pathsIn(folder).map((path) => {
    const stat = statSync(path);
    return [
      path,
      stat.mtimeMs,
      stat.isFile() && createHash('sha1').update(readFileSync(path)).digest('hex'),
    ];
  });
}

/** Starts a program in which `bandseq` is the library and `args` the arguments. */
export function startProgram(source, ...args) {
  const program = `import * as bandseq from '${API}'; const args = process.argv.slice(1); ${source}`;
  return spawn(process.execPath, ['--input-type=module', '-e', program, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

export async function runProgram(source, ...args) {
  return Buffer.concat(await startProgram(source, ...args).stdout.toArray())
    .toString()
    .trim();
}

export function refuses(promise, code, pattern) {
  return assert.rejects(promise, (error) => {
    assert.match(error.message, pattern);
    assert.doesNotMatch(error.message, /\n/);
    assert.deepEqual([error.name, error.code], ['BandseqError', code]);
    return true;
  });
}
