// A read's seeds, each with what the index has for it. A large index stays with the host, where
// threads share it and no address limits it; seeder.ts gives these functions.
import { windowLength } from '../../../index/band-hashes.as';
import { SEED_ANCHOR, SEED_BYTES, SEED_KEY, SEED_POSTING, VALUE_BITS } from '../../../index/bands';
import { firstBands } from '../../../index/first-bands.as';
import { findAll, sample, slices } from '../../../index/posting-table.as';
import { isShort, loadSequence, readSeeds } from '../../../index/sliding-bands.as';
import { copyShort } from '../../../kernel/memory.as';
import { contigAt, hasCircles, wrapped } from '../../../seq/genome.as';
import { MAX_WINDOW_SEEDS, Read } from './read.as';

/** Gives each seed its postings. */
declare function lookUpOnHost(seeds: usize, count: i32): void;
/** Writes the seeds of the windows at some addresses. */
declare function absoluteWindowSeeds(windows: usize, count: i32, seeds: usize): void;
/** Writes the seeds of one band of every window, and returns where they end. */
declare function absoluteReadSeeds(bases: usize, length: i32, band: i32, seeds: usize): usize;
/** Writes an even sample of a key's postings, as floats. */
declare function sampleOnHost(key: i32, count: i32, values: usize): void;

/** Of a key with more postings than this, only so many are tried, and only as a last resort. */
export const MAX_POSTINGS = 500;

const VALUES = memory.data(8 * MAX_POSTINGS, 16);
const WINDOWS = memory.data(4 * (MAX_WINDOW_SEEDS + 3), 16);

/** The size of one window's seeds. */
export let windowBytes = 0;
/** Where `seedDensely` writes. */
export let denseSeeds: usize = 0;
export let anchorLength = 0;
let isAbsolute = false;

export function useSeeds(absolute: bool, seedsPerWindow: i32, anchor: i32, scratch: usize): void {
  isAbsolute = absolute;
  windowBytes = SEED_BYTES * seedsPerWindow;
  anchorLength = anchor;
  denseSeeds = scratch;
}

function lookUp(seeds: usize, count: i32): void {
  if (slices) findAll(seeds, count);
  else lookUpOnHost(seeds, count);
}

/** The disjoint windows of a read. */
export function windowCount(length: i32): i32 {
  return length / windowLength;
}

export function seedsOfWindow(read: Read, window: i32): usize {
  return read.seeds + window * windowBytes;
}

/** Writes the seeds of the windows at some addresses, of which there must be room for three more. */
export function seedWindows(windows: usize, count: i32, seeds: usize): void {
  if (isAbsolute) absoluteWindowSeeds(windows, count, seeds);
  else firstBands(windows, count, seeds);
  lookUp(seeds, (count * windowBytes) / SEED_BYTES);
}

/** Gives a read the seeds of its first windows, which were made with those of many reads. */
export function takeSeeds(read: Read, seeds: usize, windows: i32): void {
  copyShort(read.seeds, seeds, windows * windowBytes);
  read.windowsSeeded = windows;
}

export function seedMoreWindows(read: Read, count: i32): void {
  for (let i = 0; i < count; i++)
    store<usize>(WINDOWS + 4 * i, read.forward + (read.windowsSeeded + i) * windowLength);
  seedWindows(WINDOWS, count, seedsOfWindow(read, read.windowsSeeded));
  read.windowsSeeded += count;
}

/** Seeds one band of every window of a stretch of a read, and returns where the seeds end. */
export function seedDensely(bases: usize, length: i32, band: i32, readLength: i32): usize {
  let end = denseSeeds;
  if (isAbsolute) end = absoluteReadSeeds(bases, length, band, end);
  else {
    loadSequence(bases, length);
    end = readSeeds(band, isShort(readLength), end);
  }
  if (end > denseSeeds) lookUp(denseSeeds, <i32>(end - denseSeeds) / SEED_BYTES);
  return end;
}

export function postingCount(seed: usize): i32 {
  return <i32>(load<u64>(seed, SEED_POSTING) >> VALUE_BITS);
}

/** Whether the index has any of the read's seeds so far. */
export function hasPostings(read: Read): bool {
  const end = seedsOfWindow(read, read.windowsSeeded);
  for (let seed = read.seeds; seed < end; seed += SEED_BYTES)
    if (postingCount(seed) > 0) return true;
  return false;
}

function proposePosting(read: Read, seed: usize, value: i64): void {
  const anchor = load<i32>(seed, SEED_ANCHOR);
  const strand = ((<i32>value) ^ anchor) & 1;
  const offset = (anchor >> 1) - <i32>read.forward;
  const mirrored = read.length - offset - anchorLength;
  const diagonal = (value >> 1) - select(mirrored, offset, strand != 0);
  // Seeds on both sides of a circle's origin must propose one candidate.
  read.propose(hasCircles ? wrapped(contigAt(value >> 1), diagonal) : diagonal, strand);
}

function firstPosting(seed: usize): i64 {
  return load<i64>(seed, SEED_POSTING) & (((<i64>1) << VALUE_BITS) - 1);
}

/** Lists a seed's postings, or an even sample of them, for `postingAt`. Returns their number. */
export function listPostings(seed: usize): i32 {
  const count = min(postingCount(seed), MAX_POSTINGS);
  if (count <= 1) store<f64>(VALUES, <f64>firstPosting(seed));
  else if (slices) sample(load<i32>(seed, SEED_KEY), count, VALUES);
  else sampleOnHost(load<i32>(seed, SEED_KEY), count, VALUES);
  return count;
}

export function postingAt(index: i32): i64 {
  return <i64>load<f64>(VALUES + 8 * index);
}

export function proposePostings(read: Read, seed: usize): void {
  if (postingCount(seed) == 1) proposePosting(read, seed, firstPosting(seed));
  if (postingCount(seed) <= 1) return;
  for (let i = 0, count = listPostings(seed); i < count; i++)
    proposePosting(read, seed, postingAt(i));
}
