// Each slice of postings is one section of the index, and a shard holds a run of slices.
import type { IndexReader } from '../storage/index-reader.js';
import type { IndexWriter } from '../storage/index-writer.js';
import {
  directoryLength,
  makeSlice,
  POSTING_BYTES,
  PostingCollector,
  type Slice,
  SLICES,
} from './postings.js';

function sectionOf(slice: number): string {
  return `bands/${slice.toString(16).padStart(2, '0')}`;
}

/** Stores the postings that `generate` adds, and returns their number. */
export async function writePostings(
  writer: IndexWriter,
  generate: (postings: PostingCollector) => void,
): Promise<number> {
  const collector = new PostingCollector();
  generate(collector);
  let postings = 0;
  for (let slice = 0; slice < SLICES; slice++) {
    const words = collector.takeSlice(slice);
    await writer.write(sectionOf(slice), words, Math.floor((slice * writer.shards) / SLICES));
    postings += words.length / 2;
  }
  return postings;
}

/** Slices share buffers of about this size: fewer to pass to a thread, and none too long. */
const BUFFER_BYTES = 1 << 30;
/** Slices read at once, to keep LevelDB's threads busy while this one checks pages. */
const READ_AHEAD = 4;

/** Loads all slices into memory that threads can share. */
export async function loadPostings(reader: IndexReader<unknown>): Promise<Slice[]> {
  const counts = Array.from(
    { length: SLICES },
    (_, slice) => reader.sectionBytes(sectionOf(slice)) / POSTING_BYTES,
  );
  const bytesOf = (count: number): number => count * POSTING_BYTES + 4 * directoryLength(count);
  let unplaced = counts.reduce((sum, count) => sum + bytesOf(count), 0);
  let buffer = new SharedArrayBuffer(0);
  let used = 0;
  const load = async (slice: number): Promise<Slice> => {
    const bytes = bytesOf(counts[slice]);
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
