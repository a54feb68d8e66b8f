import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Packr } from 'msgpackr';
import murmur from 'murmurhash3js-revisited';
import { BandseqError, fileError, option } from '../../error.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { murmurBytes } from '../../seq/murmur.js';

export const MANIFEST_FILE = 'manifest.msgpack';
export const INDEX_FORMAT = 2;

/** Plain MessagePack, which any language can read. */
export const msgpack = new Packr({ useRecords: false });

/** A named run of bytes, stored as pages in one shard. */
export interface Section {
  shard: number;
  bytes: number;
  /** The checksums of its pages, chained. */
  checksum: number;
}

export interface Manifest<Description = unknown> {
  format: number;
  /** A hash of the description and all content. */
  id: string;
  kind: string;
  shards: number;
  sections: Record<string, Section>;
  description: Description;
}

export function makeManifest<Description>(
  parts: Omit<Manifest<Description>, 'format' | 'id'>,
  format = INDEX_FORMAT,
): Manifest<Description> {
  const content = { format, ...parts };
  return { id: murmur.x86.hash128(msgpack.pack(content)), ...content };
}

/** The file is a map of `format`, `checksum` and `body`, the bytes of the encoded manifest. */
export function encodeManifest(manifest: Manifest): Uint8Array {
  const body = Buffer.from(msgpack.pack(manifest));
  return msgpack.pack({ format: manifest.format, checksum: murmurBytes(body, 0), body });
}

/** Writes a folder's manifest whole or not at all. */
export function replaceManifest(folder: string, manifest: Manifest): void {
  const scratch = makeScratch(folder);
  try {
    writeFileSync(join(scratch, MANIFEST_FILE), encodeManifest(manifest), { flush: true });
    renameSync(join(scratch, MANIFEST_FILE), join(folder, MANIFEST_FILE));
  } finally {
    removeScratch(scratch);
  }
}

export function damagedIndex(folder: string, what: string, cause?: unknown): BandseqError {
  const message = `${folder}: the index is damaged (${what}); copy it again or rebuild it with ${option('force', 'bandseq index --force')}`;
  return new BandseqError('BAD_INDEX', message, { cause });
}

export function isIndex(folder: string): boolean {
  return existsSync(join(folder, MANIFEST_FILE));
}

function readManifestFile(folder: string): Buffer {
  try {
    const isFolder = statSync(folder).isDirectory();
    if (isIndex(folder)) return readFileSync(join(folder, MANIFEST_FILE));
    const what = isFolder ? `it has no ${MANIFEST_FILE}` : 'it is a file, and an index is a folder';
    throw new BandseqError(
      'BAD_INDEX',
      `${folder}: is not a bandseq index (${what}); build one with bandseq index`,
    );
  } catch (error) {
    throw fileError(folder, error, 'BAD_INDEX');
  }
}

export function readManifest(folder: string): Manifest {
  const bytes = readManifestFile(folder);
  let file: { format?: number; checksum?: number; body?: Uint8Array } | undefined;
  try {
    file = msgpack.unpack(bytes);
  } catch (error) {
    throw damagedIndex(folder, 'its manifest cannot be read', error);
  }
  if (typeof file?.format === 'number' && file.format > INDEX_FORMAT) {
    throw new BandseqError(
      'BAD_INDEX',
      `${folder}: has index format ${file.format}, and this bandseq reads up to ${INDEX_FORMAT}; upgrade bandseq`,
    );
  }
  if (!(file?.body instanceof Uint8Array) || murmurBytes(file.body, 0) !== file.checksum) {
    throw damagedIndex(folder, 'its manifest fails its checksum');
  }
  return msgpack.unpack(file.body) as Manifest;
}
