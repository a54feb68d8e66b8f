// Brings mates together whatever the order of a file, in memory that does not grow with it.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../error.js';
import { makeScratch, removeScratch } from '../../scratch.js';
import { murmurBytes } from '../../seq/murmur.js';
import { fragmentKey, type LooseRead, mateNumber, splitReads } from './loose-read.js';
import { writing } from '../output.js';

/** A first and a second mate, or one read alone. */
export type Fragment = LooseRead[];

const BUCKETS = 256;
const PAGE_BYTES = 1 << 16;
/** A larger bucket is split again before it is paired in memory. */
const MOST_BYTES_TO_PAIR = 1 << 24;
/** Only reads that share one name can still fill a bucket after so many splits. */
const MOST_SPLITS = 3;

interface Bucket {
  page: Buffer;
  filled: number;
  /** The earlier pages, as a position and a length in the file for each. */
  stored: number[];
  bytes: number;
}

function inOrder(read: LooseRead, mate: LooseRead): Fragment {
  return mateNumber(read) === 1 ? [read, mate] : [mate, read];
}

/** The two reads as a fragment, if they are each other's mates. */
export function asPair(read: LooseRead, other: LooseRead): Fragment | undefined {
  const areMates =
    mateNumber(read) !== mateNumber(other) && fragmentKey(read).equals(fragmentKey(other));
  return areMates ? inOrder(read, other) : undefined;
}

function* pairUp(reads: Iterable<LooseRead>): Generator<Fragment> {
  const waiting = new Map<string, LooseRead>();
  for (const read of reads) {
    const key = fragmentKey(read).toString('latin1');
    const other = waiting.get(key);
    if (!other) waiting.set(key, read);
    else if (mateNumber(other) === mateNumber(read)) yield [read];
    else {
      waiting.delete(key);
      yield inOrder(read, other);
    }
  }
  for (const orphan of waiting.values()) yield [orphan];
}

/**
 * Deals reads into buckets by a hash of their name. Pairs then come out in an order that has little
 * to do with the file's, so the first of them are a fair sample to learn insert sizes from.
 */
export class Collator {
  private readonly buckets: (Bucket | undefined)[] = Array.from({ length: BUCKETS });
  private file?: { folder: string; descriptor: number; bytes: number };

  constructor(
    private readonly spillFolder = tmpdir(),
    private readonly mostBytesToPair = MOST_BYTES_TO_PAIR,
    private readonly splits = 0,
  ) {}

  add(read: LooseRead): void {
    const bucket = (this.buckets[murmurBytes(fragmentKey(read), this.splits) & (BUCKETS - 1)] ??= {
      page: Buffer.allocUnsafe(PAGE_BYTES),
      filled: 0,
      stored: [],
      bytes: 0,
    });
    if (bucket.filled + read.length > PAGE_BYTES)
      writing(this.spillFolder, () => this.spill(bucket));
    bucket.page.set(read, bucket.filled);
    bucket.filled += read.length;
    bucket.bytes += read.length;
  }

  /** Every read that was added, once. */
  *fragments(): Generator<Fragment> {
    for (const bucket of this.buckets) {
      if (!bucket) continue;
      if (bucket.bytes <= this.mostBytesToPair || this.splits === MOST_SPLITS) {
        yield* pairUp(this.readsOf(bucket));
        continue;
      }
      const finer = new Collator(this.spillFolder, this.mostBytesToPair, this.splits + 1);
      try {
        for (const read of this.readsOf(bucket)) finer.add(read);
        yield* finer.fragments();
      } finally {
        finer.close();
      }
    }
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeScratch(this.file.folder);
    this.file = undefined;
  }

  private spill(bucket: Bucket): void {
    if (!this.file) {
      const folder = makeScratch(this.spillFolder);
      this.file = { folder, descriptor: openSync(join(folder, 'mates'), 'w+'), bytes: 0 };
    }
    writeFileSync(this.file.descriptor, bucket.page.subarray(0, bucket.filled));
    bucket.stored.push(this.file.bytes, bucket.filled);
    this.file.bytes += bucket.filled;
    bucket.filled = 0;
  }

  private *readsOf({ stored, page, filled }: Bucket): Generator<LooseRead> {
    for (let i = 0; this.file && i < stored.length; i += 2) {
      const bytes = Buffer.allocUnsafe(stored[i + 1]);
      if (readSync(this.file.descriptor, bytes, { position: stored[i] }) < bytes.length)
        throw fileError(this.file.folder, new Error('a temporary file was cut short'), 'FAILED');
      yield* splitReads(bytes);
    }
    yield* splitReads(page.subarray(0, filled));
  }
}
