// Reads over `MAX_READ_LENGTH`: whether a batch is made of them, or has only a stray.
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import type { ReadBatch } from './read-batch.js';

/** Reads are long if this share of their bases is in long ones. */
const LONG_SHARE = 0.2;
/** No read counts for more bases than this, so that one stray cannot outweigh many short reads. */
const MOST_COUNTED = 5 * MAX_READ_LENGTH;

export function lengthsOf({ offsets, count }: ReadBatch): Int32Array {
  return offsets.slice(1, count + 1).map((end, read) => end - offsets[read]);
}

export function areLong(lengths: Iterable<number>): boolean {
  let [long, all] = [0, 0];
  for (const length of lengths) {
    all += Math.min(length, MOST_COUNTED);
    if (length > MAX_READ_LENGTH) long += Math.min(length, MOST_COUNTED);
  }
  return long > LONG_SHARE * all;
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
  return { ...batch, bases, offsets };
}
