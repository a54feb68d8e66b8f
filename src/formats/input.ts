// The one place where users' files become bytes.
import { on } from 'node:events';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { BandseqError, fileError } from '../error.js';
import { inflateBgzf } from './bgzf-inflate.js';
import { lacksEndBlock, MAX_MEMBER_BYTES } from './bgzf.js';
import { headObject, isS3, objectChunks } from './s3.js';

export const STDIN = '-';

/**
 * Chunks are large because each one costs a few context switches, and every switch evicts data of
 * the workers from the CPU caches.
 */
const CHUNK_BYTES = 1 << 21;
const CHUNKS_AHEAD = 3;
const FINGERPRINT_BYTES = 1 << 15;
/** How other compressors' files start, in hex. Parallel zstd opens with a skippable frame. */
const UNSUPPORTED = { bzip2: /^425a683[1-9]3141/, xz: /^fd377a585a/, zstd: /^(28b52ffd|5.2a4d18)/ };

export type Chunks = AsyncGenerator<Buffer, void>;

/** A file as messages name it. */
export function inputName(path: string): string {
  return path === STDIN ? 'standard input' : path;
}

export function inputError(path: string, problem: string, cause?: unknown): BandseqError {
  return new BandseqError('BAD_INPUT', `${inputName(path)}: ${problem}`, { cause });
}

/** `location` is the line or record that the file stops in. */
export function truncatedError(path: string, location: string): BandseqError {
  return inputError(
    path,
    `ends in the middle of ${location}; the file looks truncated, copy it again`,
  );
}

/** The file's name without its folder, compression suffix and extension. */
export function fileStem(path: string): string {
  if (path === STDIN) return 'stdin';
  return basename(path)
    .replace(/(?<=.)\.b?gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');
}

/** The size of a file or an S3 object; nothing for a pipe. Fails as reading would if it is not there. */
export async function inputSize(path: string): Promise<number | undefined> {
  if (path === STDIN) return undefined;
  if (isS3(path)) return (await headObject(path)).size;
  const stats = await stat(path).catch((error: unknown) => Promise.reject(fileError(path, error)));
  if (stats.isDirectory()) throw fileError(path, { code: 'EISDIR' });
  return stats.isFile() ? stats.size : undefined;
}

/**
 * For each file, text that changes whenever the file does. A pipe has no such stamp: it gives
 * nothing, or an error if stamps are `required`.
 */
export async function inputStamps(
  paths: string[],
  required = false,
): Promise<string[] | undefined> {
  const stamps: string[] = [];
  for (const path of paths) {
    if (isS3(path)) {
      const { size, etag, modified } = await headObject(path);
      stamps.push(`${size} ${etag ?? modified}`);
      continue;
    }
    if ((await inputSize(path)) === undefined) {
      if (required)
        throw inputError(
          path,
          'is a pipe, and a split job must be able to find its input again; save it to a file',
        );
      return undefined;
    }
    const { size, mtimeNs, ctimeNs } = await stat(path, { bigint: true });
    stamps.push(`${size} ${mtimeNs} ${ctimeNs}`);
  }
  return stamps;
}

/**
 * Text that is the same on two machines only if `path` leads to the same file on both: its size,
 * and a checksum of its two ends or an object's ETag. Nothing for a pipe.
 */
export async function inputFingerprint(path: string): Promise<string | undefined> {
  if (isS3(path)) return (await inputStamps([path]))?.[0];
  const size = await inputSize(path);
  if (size === undefined) return undefined;
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  try {
    for (const start of [0, Math.max(0, size - FINGERPRINT_BYTES)])
      for await (const chunk of createReadStream(path, { start, end: start + FINGERPRINT_BYTES }))
        hash.update(chunk as Buffer);
  } catch (error) {
    throw fileError(path, error);
  }
  return `${size} ${hash.digest('hex')}`;
}

export function startsWith(bytes: Uint8Array, magic: number[]): boolean {
  return magic.every((byte, i) => bytes[i] === byte);
}

/** Returns at least the first `length` bytes, if there are so many, and the whole stream again. */
export async function peek(chunks: Chunks, length: number): Promise<[head: Buffer, all: Chunks]> {
  const taken: Buffer[] = [];
  for (let bytes = 0; bytes < length;) {
    const next = await chunks.next();
    if (next.done) break;
    taken.push(next.value);
    bytes += next.value.length;
  }
  const head = taken.length === 1 ? taken[0] : Buffer.concat(taken);
  async function* all(): Chunks {
    try {
      yield head;
      if (head.length > 0) yield head;
      yield* chunks;
    } finally {
      await chunks.return();
    }
  }
  // A generator that has not started ignores `return`, and would leave the file open.
  const again = all();
  await again.next();
  return [head, again];
}

function open(path: string, size: number): AsyncIterable<Buffer> {
  if (isS3(path)) return objectChunks(path);
  return path === STDIN ? process.stdin : createReadStream(path, { highWaterMark: size });
}

async function* rawChunks(path: string, size: number, onBytes?: (bytes: number) => void): Chunks {
  try {
    for await (const chunk of open(path, size)) {
      onBytes?.(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw fileError(inputName(path), error);
  }
}

async function* inflate(path: string, size: number, chunks: Chunks): Chunks {
  const inflater = createGunzip({ chunkSize: size });
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), inflater, () => undefined);
  try {
    // The stream's own iterator would stop it after one chunk, until the reader came back for more.
    for await (const [chunk] of on(inflater, 'data', {
      close: ['end'],
      highWaterMark: CHUNKS_AHEAD,
    }))
      yield chunk;
  } catch (error) {
    if (error instanceof BandseqError) throw error;
    const problem =
      (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR'
        ? 'the gzip data stops short; the file looks truncated'
        : `the gzip data is damaged (${(error as Error).message})`;
    throw inputError(path, `${problem}, copy it again`, error);
  } finally {
    inflater.destroy();
  }
}

/**
 * FASTQ is not checked for a BGZF end-of-file block. Not every program writes one, and a truncated
 * file nearly always ends inside a record, which the parser reports.
 */
function isFastq(head: Buffer): boolean {
  return /^@(?![A-Z]{2}\t)/.test(head.toString('latin1', 0, 4));
}

async function* gunzip(path: string, size: number, chunks: Chunks): Chunks {
  let tail: Buffer = Buffer.alloc(0);
  async function* watched(): Chunks {
    for await (const chunk of chunks) {
      tail = (chunk.length < MAX_MEMBER_BYTES ? Buffer.concat([tail, chunk]) : chunk).subarray(
        -MAX_MEMBER_BYTES,
      );
      yield chunk;
    }
  }
  const inOneStream = (rest: Chunks): Chunks => inflate(path, size, rest);
  const [head, inflated] = await peek(inflateBgzf(watched(), size, inOneStream), 4);
  const needsEndBlock = !isFastq(head);
  yield* inflated;
  if (needsEndBlock && lacksEndBlock(tail))
    throw inputError(
      path,
      'has no BGZF end-of-file block; the file looks truncated, copy it again',
    );
}

/**
 * The bytes of a file, an S3 object or standard input, inflated if they start as gzip does. Chunks
 * are smaller by the number of `openFiles`, so files that are read side by side take the memory of
 * one.
 */
export async function* readBytes(
  path: string,
  onBytes?: (bytes: number) => void,
  openFiles = 1,
): Chunks {
  const size = CHUNK_BYTES / openFiles;
  const [head, chunks] = await peek(rawChunks(path, size, onBytes), 8);
  const unsupported = Object.entries(UNSUPPORTED).find(([, magic]) =>
    magic.test(head.toString('hex', 0, 8)),
  )?.[0];
  if (unsupported) {
    throw inputError(
      path,
      `is compressed with ${unsupported}; unpack it, or pipe it in with "${unsupported} -dc"`,
    );
  }
  yield* startsWith(head, [0x1f, 0x8b]) ? gunzip(path, size, chunks) : chunks;
}
