// Each slice of postings is one section of the index, and a shard holds a run of slices.
import type { IndexReader } from '../storage/level/index-reader.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import type { Manifest } from '../storage/level/manifest.js';
import { freeBuffers, transferableBuffers } from '../system/buffers.js';
import { countPostings, packedBytes, packSlice, type Slice } from './packed-slice.js';
import { PLAIN_BYTES, SLICES } from './postings.js';

function sectionName(kind: 'postings' | 'bands', slice: number): string {
  return `${kind}/${slice.toString(16).padStart(2, '0')}`;
}

/** Format 1 stores plain postings, in sections of another name. */
export function hasPlainPostings({ sections }: Manifest): boolean {
  return sectionName('bands', 0) in sections;
}

export function sectionOf(manifest: Manifest, slice: number): string {
  return sectionName(hasPlainPostings(manifest) ? 'bands' : 'postings', slice);
}

/** Stores all the slices, freeing each, and returns their number of postings. */
export async function writePostings(
  writer: IndexWriter,
  slices: Iterable<Slice> | AsyncIterable<Slice>,
): Promise<number> {
  let [number, postings] = [0, 0];
  for await (const slice of slices) {
    const shard = Math.floor((number * writer.shards) / SLICES);
    await writer.write(sectionName('postings', number++), slice, shard);
    postings += countPostings(slice);
    freeBuffers(transferableBuffers(slice));
  }
  return postings;
}

/** The room that each slice needs in memory. */
function sliceBytes(manifest: Manifest): number[] {
  const { sections } = manifest;
  // A byte of the reference is four positions, each with two strands.
  const reference = sections['genome/bases']?.bytes;
  const valueBits = reference ? Math.ceil(Math.log2(8 * reference)) : 32;
  return Array.from({ length: SLICES }, (_, slice) => {
    const bytes = sections[sectionOf(manifest, slice)]?.bytes ?? 0;
    return hasPlainPostings(manifest) ? packedBytes(bytes / PLAIN_BYTES, valueBits) : bytes;
  });
}

/** The memory that `loadPostings` takes. */
export function residentBytes(manifest: Manifest): number {
  return sliceBytes(manifest).reduce((sum, bytes) => sum + bytes);
}

/**
 * Slices share buffers of about this size, so that few buffers are passed to each thread and none
 * exceeds the limit for a typed array.
 */
const BUFFER_BYTES = 1 << 30;

/** Room for all the slices, in memory that threads can share. */
export function allocateSlices(manifest: Manifest): Slice[] {
  let unplaced = residentBytes(manifest);
  let buffer = new SharedArrayBuffer(0);
  let used = 0;
  return sliceBytes(manifest).map((bytes) => {
    if (used + bytes > buffer.byteLength) {
      buffer = new SharedArrayBuffer(Math.max(bytes, Math.min(unplaced, BUFFER_BYTES)));
      used = 0;
    }
    used += bytes;
    unplaced -= bytes;
    return new DataView(buffer, used - bytes, bytes);
  });
}

async function loadSlice(reader: IndexReader<unknown>, number: number, room: Slice): Promise<void> {
  const name = sectionOf(reader.manifest, number);
  if (!hasPlainPostings(reader.manifest)) return void (await reader.read(name, room));
  const words = await reader.read(name, new Uint32Array(reader.sectionBytes(name) / 4));
  packSlice(words, () => room);
  freeBuffers(transferableBuffers(words));
}

/** Slices read at once, to keep LevelDB's threads busy while this one checks pages. */
export const SLICES_AT_ONCE = 4;

/** Fills the room of the slices from `first` on, SLICES_AT_ONCE of them. */
export async function loadSlices(
  reader: IndexReader<unknown>,
  slices: Slice[],
  first: number,
): Promise<void> {
  const rooms = slices.slice(first, first + SLICES_AT_ONCE);
  await Promise.all(rooms.map((room, i) => loadSlice(reader, first + i, room)));
}

/** Loads all slices on this thread. */
export async function loadPostings(reader: IndexReader<unknown>): Promise<Slice[]> {
  const slices = allocateSlices(reader.manifest);
  for (let first = 0; first < SLICES; first += SLICES_AT_ONCE)
    await loadSlices(reader, slices, first);
  return slices;
}
