import type { ReadGroup } from '../sam/sam-header.js';
import type { LongPlatform } from './platform.js';
import type { ReadBatch } from './read-batch.js';

/**
 * A batch of single reads or of pairs. Mate `m` of fragment `i` is read `i` of `files[m]`, or
 * when interleaved read `2 * i + m` of the one file.
 */
export interface Fragments {
  lane: number;
  /** How many reads of each file came before this batch. */
  firstRead: number;
  files: ReadBatch[];
  interleaved: boolean;
  /** The sample barcode of each fragment, where those have a file of their own. */
  barcodes?: ReadBatch;
  /** The group that a SAM or BAM file gives all these reads. */
  readGroup?: ReadGroup;
  /** On a lane's first batch, if its names or its read group are those of long reads. */
  platform?: LongPlatform;
}

export function isPaired({ files, interleaved }: Fragments): boolean {
  return interleaved || files.length === 2;
}

export function fragmentCount({ files, interleaved }: Fragments): number {
  return interleaved ? files[0].count / 2 : files[0].count;
}

/** Mate `mate` of fragment `i` is read `first + step * i` of `file`. */
export function mateOf(
  fragments: Fragments,
  mate: number,
): { file: ReadBatch; first: number; step: number; count: number } {
  const { files, interleaved } = fragments;
  const count = fragmentCount(fragments);
  return interleaved
    ? { file: files[0], first: mate, step: 2, count }
    : { file: files[mate], first: 0, step: 1, count };
}
