// The one place where results become files.
import { createWriteStream, existsSync, realpathSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileError } from '../error.js';
import { makeScratch, removeScratch } from '../scratch.js';
import { bgzfBlocks } from './bgzf.js';

/** A file's path, or a stream, which is left open. */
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

function writeFile(path: string, pieces: Pieces, gzip: boolean): Promise<void> {
  return pipeline(gzip ? bgzfBlocks(pieces) : pieces, createWriteStream(path));
}

/** Writes everything or, to a file, nothing. A path that ends in `.gz` is gzipped. */
export async function writeOutput(destination: Destination, pieces: Pieces): Promise<void> {
  if (typeof destination !== 'string') return pipeline(pieces, destination, { end: false });
  const gzip = /\.gz$/i.test(destination);
  let scratch: string | undefined;
  try {
    // A pipe or a device is written in place; renaming would replace it.
    if (existsSync(destination) && !statSync(destination).isFile())
      return await writeFile(destination, pieces, gzip);
    const path = existsSync(destination) ? realpathSync(destination) : destination;
    scratch = makeScratch(dirname(path));
    await writeFile(join(scratch, 'output'), pieces, gzip);
    renameSync(join(scratch, 'output'), path);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall
      ? fileError(destination, error, 'FAILED')
      : error;
  } finally {
    if (scratch) removeScratch(scratch);
  }
}
