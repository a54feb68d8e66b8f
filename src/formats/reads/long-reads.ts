// Reads over `MAX_READ_LENGTH`: whether a batch is made of them, or has only a stray.
import { DEFAULT_QUALITY, KNOWN, MAX_READ_LENGTH } from '../../seq/bases.js';
import type { ReadBatch } from './read-batch.js';

/** Reads are long if this share of their bases is in long ones. */
const LONG_SHARE = 0.2;
/** No read counts for more bases than this, so that one stray cannot outweigh many short reads. */
const MOST_COUNTED = 5 * MAX_READ_LENGTH;
/** Among reads of one length, strays may have up to these shares. */
const STRAYS = { reads: 0.1, bases: 0.9 };
const BASES_TO_CHECK = 20_000;

export function lengthsOf({ offsets, count }: ReadBatch): Int32Array {
  return offsets.slice(1, count + 1).map((end, read) => end - offsets[read]);
}

/** Whether most reads have one short length, as a sequencer's count of cycles gives them. */
export function hasOneLength(batch: ReadBatch): boolean {
  const lengths = lengthsOf(batch);
  const median = lengths.toSorted()[batch.count >> 1];
  const alike = lengths.filter((length) => length === median).length;
  return median <= MAX_READ_LENGTH && alike > 1 && 2 * alike > batch.count;
}

/** As FASTA does. */
export function lacksQualities({ bases }: ReadBatch): boolean {
  return bases
    .subarray(0, BASES_TO_CHECK)
    .every((base) => base < KNOWN || base >> 2 === DEFAULT_QUALITY);
}

/** Whether a batch's lengths alone show it to be long reads or contigs. */
export function areLong(batch: ReadBatch): boolean {
  const longReads = countLongReads(batch);
  if (longReads === 0) return false;
  // An assembly may be one chromosome and many scraps.
  const most = lacksQualities(batch) ? Infinity : MOST_COUNTED;
  let [long, all] = [0, 0];
  for (const length of lengthsOf(batch)) {
    all += Math.min(length, most);
    if (length > MAX_READ_LENGTH) long += Math.min(length, most);
  }
  const mayBeStrays = longReads <= STRAYS.reads * batch.count && hasOneLength(batch);
  return long > (mayBeStrays ? STRAYS.bases : LONG_SHARE) * all;
}

export function countLongReads({ offsets, count }: ReadBatch): number {
  let long = 0;
  for (let read = 0; read < count; read++)
    if (offsets[read + 1] - offsets[read] > MAX_READ_LENGTH) long++;
  return long;
}

/** A copy in which each read has only its first `MAX_READ_LENGTH` bases. */
export function cutLongReads(batch: ReadBatch): ReadBatch {
  const lengths = lengthsOf(batch).map((length) => Math.min(length, MAX_READ_LENGTH));
  const bases = new Uint8Array(lengths.reduce((sum, length) => sum + length, 0));
  const offsets = new Int32Array(batch.count + 1);
  for (const [read, length] of lengths.entries()) {
    const from = batch.offsets[read];
    bases.set(batch.bases.subarray(from, from + length), offsets[read]);
    offsets[read + 1] = offsets[read] + length;
  }
  return { count: batch.count, bases, offsets, names: batch.names };
}
