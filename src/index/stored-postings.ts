// Each slice of postings is one section of the index, and a shard holds a run of slices.
import { transferableBuffers, freeBuffers } from '../system/buffers.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import type { Manifest } from '../storage/level/manifest.js';
import {
  directoryLength,
  makeSlice,
  POSTING_BYTES,
  PostingCollector,
  type Slice,
  SLICES,
  thinCommonKeys,
} from './postings.js';

export function sectionOf(slice: number): string {
  return `bands/${slice.toString(16).padStart(2, '0')}`;
}

export interface PostingLimits {
  /** The postings are made this many times, each time keeping a run of slices, to bound memory. */
  passes?: number;
  /** The most postings that one key keeps. */
  maxPerKey?: number;
}

/** Stores the postings that `generate` adds, and returns their number. */
export async function writePostings(
  writer: IndexWriter,
  generate: (postings: PostingCollector) => void,
  { passes = 1, maxPerKey = Infinity }: PostingLimits = {},
): Promise<number> {
  const collector = new PostingCollector();
  const slicesPerPass = Math.ceil(SLICES / passes);
  let postings = 0;
  for (let slice = 0; slice < SLICES; slice++) {
    if (slice % slicesPerPass === 0) {
      [collector.firstSlice, collector.endSlice] = [slice, slice + slicesPerPass];
      generate(collector);
    }
    const words = thinCommonKeys(collector.takeSlice(slice), maxPerKey);
    await writer.write(sectionOf(slice), words, Math.floor((slice * writer.shards) / SLICES));
    postings += words.length / 2;
    freeBuffers(transferableBuffers(words));
  }
  return postings;
}

function loadedBytes(postings: number): number {
  return postings * POSTING_BYTES + 4 * directoryLength(postings);
}

/** The memory that `loadPostings` takes. */
export function residentBytes({ sections }: Manifest): number {
  return Array.from({ length: SLICES }, (_, slice) =>
    loadedBytes((sections[sectionOf(slice)]?.bytes ?? 0) / POSTING_BYTES),
  ).reduce((sum, bytes) => sum + bytes);
}

/**
 * Slices share buffers of about this size, so that few buffers are passed to each thread and none
 * exceeds the limit for a typed array.
 */
const BUFFER_BYTES = 1 << 30;
/** Slices read at once, to keep LevelDB's threads busy while this one checks pages. */
const READ_AHEAD = 4;

/** Loads all slices into memory that threads can share. */
export async function loadPostings(reader: IndexReader<unknown>): Promise<Slice[]> {
  const counts = Array.from(
    { length: SLICES },
    (_, slice) => reader.sectionBytes(sectionOf(slice)) / POSTING_BYTES,
  );
  let unplaced = residentBytes(reader.manifest);
  let buffer = new SharedArrayBuffer(0);
  let used = 0;
  const load = async (slice: number): Promise<Slice> => {
    const bytes = loadedBytes(counts[slice]);
    if (used + bytes > buffer.byteLength) {
      buffer = new SharedArrayBuffer(Math.max(bytes, Math.min(unplaced, BUFFER_BYTES)));
      used = 0;
    }
    const words = new Uint32Array(buffer, used, 2 * counts[slice]);
    const directory = new Uint32Array(
      buffer,
      used + words.byteLength,
      directoryLength(counts[slice]),
    );
    used += bytes;
    unplaced -= bytes;
    return makeSlice(await reader.read(sectionOf(slice), words), directory);
  };
  const slices: Slice[] = [];
  while (slices.length < SLICES) {
    slices.push(
      ...(await Promise.all(Array.from({ length: READ_AHEAD }, (_, i) => load(slices.length + i)))),
    );
  }
  return slices;
}
