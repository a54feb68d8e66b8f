// The one place where results become files.
import {
  closeSync,
  createWriteStream,
  existsSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { fileError } from '../error.js';
import { makeScratch, removeScratch } from '../system/scratch.js';
import { print, STDOUT } from '../system/stdout.js';

/** A file's path, `-` for standard output, or a stream, which is left open. */
export type Destination = string | Writable;

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const BATCH_CHARACTERS = 1 << 16;

/** Joins short strings, since a stream is slow to take a line at a time. */
export function* batched(lines: Iterable<string>): Generator<string> {
  let batch = '';
  for (const line of lines) {
    batch += line;
    if (batch.length < BATCH_CHARACTERS) continue;
    yield batch;
    batch = '';
  }
  if (batch !== '') yield batch;
}

/** Words a failed system call on an output for the user. */
function outputError(path: string, error: unknown): unknown {
  return (error as NodeJS.ErrnoException).syscall ? fileError(path, error, 'FAILED') : error;
}

/** Runs a step in the writing of `path`, and names that file if the step fails. */
export function withOutputErrors<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw outputError(path, error);
  }
}

/** Whether two paths lead to one file, through any links, or will once it is made. */
export function isSameFile(first: string, second: string): boolean {
  const identity = (path: string): string => {
    if (!existsSync(path))
      return dirname(path) === path ? path : `${identity(dirname(path))}/${basename(path)}`;
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  };
  return identity(first) === identity(second);
}

/**
 * A file that is written in a scratch folder beside its path, and renamed once it is complete.
 * Always call `discard`.
 */
export class StagedFile {
  size = 0;
  private readonly target: string;
  private readonly scratch: string;
  private readonly temporary: string;
  private readonly descriptor: number;
  private isOpen = true;

  constructor(private readonly path: string) {
    this.target = existsSync(path) ? realpathSync(path) : path;
    this.scratch = makeScratch(dirname(this.target));
    this.temporary = join(this.scratch, 'output');
    try {
      this.descriptor = openSync(this.temporary, 'w');
    } catch (error) {
      removeScratch(this.scratch);
      throw outputError(path, error);
    }
  }

  write(piece: string | Uint8Array): void {
    withOutputErrors(this.path, () => writeFileSync(this.descriptor, piece));
    this.size += Buffer.byteLength(piece);
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    withOutputErrors(this.path, () => closeSync(this.descriptor));
  }

  publish(): void {
    this.close();
    withOutputErrors(this.path, () => renameSync(this.temporary, this.target));
  }

  discard(): void {
    try {
      this.close();
    } finally {
      removeScratch(this.scratch);
    }
  }
}

async function writeEach(
  pieces: Pieces,
  write: (piece: string | Uint8Array) => void,
): Promise<void> {
  for await (const piece of pieces) {
    write(piece);
    // Lets a signal's handler run during a long export.
    await setImmediate();
  }
}

/** Writes everything or, to a file, nothing. A path that ends in `.gz` is gzipped. */
export async function writeOutput(destination: Destination, pieces: Pieces): Promise<void> {
  if (destination === STDOUT) return writeEach(pieces, print);
  const { pipeline } = process.getBuiltinModule('node:stream/promises');
  if (typeof destination !== 'string') return pipeline(pieces, destination, { end: false });
  const encoded = /\.gz$/i.test(destination)
    ? (await import('./bgzf.js')).bgzfBlocks(pieces)
    : pieces;
  // A pipe or a device is written in place; renaming would replace it.
  if (existsSync(destination) && !statSync(destination).isFile())
    return pipeline(encoded, createWriteStream(destination)).catch((error: unknown) => {
      throw outputError(destination, error);
    });
  const file = new StagedFile(destination);
  try {
    await writeEach(encoded, (piece) => file.write(piece));
    // One turn of the event loop may end before it looks for signals; a second cannot.
    await setImmediate();
    file.publish();
  } finally {
    file.discard();
  }
}
