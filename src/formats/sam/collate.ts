// Brings mates together whatever the order of a file, as `samtools collate` does, in memory that
// does not grow with the file.
import { tmpdir } from 'node:os';
import { murmurBytes } from '../../seq/murmur.js';
import { SpillFile } from '../../system/spill-file.js';
import { fragmentKey, type PackedRead, mateNumber, splitReads } from './packed-read.js';

/** A first and a second mate, or one read alone. */
export type Fragment = PackedRead[];

const BUCKETS = 256;
const PAGE_BYTES = 1 << 16;
/** A larger bucket is split again before it is paired in memory. */
const MAX_BUCKET_BYTES = 1 << 24;
/** Only reads that share one name can still fill a bucket after so many splits. */
const MAX_SPLITS = 3;

interface Bucket {
  page: Buffer;
  filled: number;
  /** The earlier pages, as a position and a length in the file for each. */
  stored: number[];
  bytes: number;
}

function inOrder(read: PackedRead, mate: PackedRead): Fragment {
  return mateNumber(read) === 1 ? [read, mate] : [mate, read];
}

/** The two reads as a fragment, if they are each other's mates. */
export function asPair(read: PackedRead, other: PackedRead): Fragment | undefined {
  const areMates =
    mateNumber(read) !== mateNumber(other) && fragmentKey(read).equals(fragmentKey(other));
  return areMates ? inOrder(read, other) : undefined;
}

function* pairUp(reads: Iterable<PackedRead>): Generator<Fragment> {
  const waiting = new Map<string, PackedRead>();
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
  private readonly file: SpillFile;

  constructor(
    private readonly spillFolder = tmpdir(),
    private readonly maxBucketBytes = MAX_BUCKET_BYTES,
    private readonly splits = 0,
  ) {
    this.file = new SpillFile(spillFolder);
  }

  add(read: PackedRead): void {
    const bucket = (this.buckets[murmurBytes(fragmentKey(read), this.splits) & (BUCKETS - 1)] ??= {
      page: Buffer.allocUnsafe(PAGE_BYTES),
      filled: 0,
      stored: [],
      bytes: 0,
    });
    if (bucket.filled + read.length > PAGE_BYTES) this.spill(bucket);
    bucket.page.set(read, bucket.filled);
    bucket.filled += read.length;
    bucket.bytes += read.length;
  }

  /** Every read that was added, once. */
  *fragments(): Generator<Fragment> {
    for (const bucket of this.buckets) {
      if (!bucket) continue;
      if (bucket.bytes <= this.maxBucketBytes || this.splits === MAX_SPLITS) {
        yield* pairUp(this.readsOf(bucket));
        continue;
      }
      const finer = new Collator(this.spillFolder, this.maxBucketBytes, this.splits + 1);
      try {
        for (const read of this.readsOf(bucket)) finer.add(read);
        yield* finer.fragments();
      } finally {
        finer.close();
      }
    }
  }

  close(): void {
    this.file.close();
  }

  private spill(bucket: Bucket): void {
    bucket.stored.push(this.file.size, bucket.filled);
    this.file.append(bucket.page.subarray(0, bucket.filled));
    bucket.filled = 0;
  }

  private *readsOf({ stored, page, filled }: Bucket): Generator<PackedRead> {
    for (let i = 0; i < stored.length; i += 2)
      yield* splitReads(this.file.read(Buffer.allocUnsafe(stored[i + 1]), stored[i]));
    yield* splitReads(page.subarray(0, filled));
  }
}
