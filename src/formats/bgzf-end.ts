// A BGZF file cut between two blocks is still sound gzip. Only its empty last block tells.
import { fstatSync, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { fileError } from '../error.js';
import { inputError, inputName, inputSize, STDIN } from './input.js';

const END_BLOCK_BYTES = 28;
/** A gzip header with extra fields, the first of which is BGZF's "BC". */
const BLOCK = /^1f8b0804.{16}42430200/;
/** A block's size, an empty deflate stream, and the checksum and length of no data. */
const END_BLOCK = /42430200.{4}(0300|010000ffff)0{16}$/;

function isCut(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (!stats.isFile()) return false;
  const hexAt = (position: number): string => {
    const bytes = Buffer.alloc(END_BLOCK_BYTES);
    return bytes.toString('hex', 0, readSync(descriptor, bytes, { position }));
  };
  return BLOCK.test(hexAt(0)) && !END_BLOCK.test(hexAt(Math.max(0, stats.size - END_BLOCK_BYTES)));
}

async function isCutFile(path: string): Promise<boolean> {
  if (path === STDIN) return isCut(0);
  // Opening a named pipe again could wait for ever.
  if ((await inputSize(path)) === undefined) return false;
  const file = await open(path);
  try {
    return isCut(file.fd);
  } finally {
    await file.close();
  }
}

/** Refuses a BGZF file with no end-of-file block. Other files, and pipes, pass. */
export async function checkBgzfEnd(path: string): Promise<void> {
  const isTruncated = await isCutFile(path).catch((error: unknown) =>
    Promise.reject(fileError(inputName(path), error)),
  );
  if (isTruncated)
    throw inputError(
      path,
      'has no BGZF end-of-file block; the file looks truncated, copy it again',
    );
}
