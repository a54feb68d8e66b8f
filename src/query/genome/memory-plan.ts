import { BandseqError, option } from '../../error.js';
import { residentBytes } from '../../index/stored-postings.js';
import { memoryBudget, type RunOptions, threadCount } from '../../runtime/options.js';
import type { Manifest } from '../../storage/level/manifest.js';

/** How a query spends its memory. */
export interface MemoryPlan {
  threads: number;
  /** For each thread's postings, if the index is served from disk; and the batches that go with them. */
  paged?: { memory: number; batches: number };
  /** Alignment records are spilled past this. */
  records: number;
  /** What is left of the budget, for reading ahead or for running samples side by side. */
  unused: number;
}

// Measured peaks: a worker's heap, scratch and tasks in flight; and a paired batch of reads with
// its records and its share of the postings.
const THREAD_BYTES = 150e6;
const BATCH_BYTES = { reads: 7e6, postings: 24e6 };
/** More than this saves no time, unless the genome is so large that spills would be many. */
const AMPLE_RECORDS = 32e6;

export function planMemory(manifest: Manifest, options: RunOptions): MemoryPlan {
  const budget = memoryBudget(options);
  const reference = manifest.sections['genome/bases']?.bytes ?? 0;
  // The packed reference, and the bins' counts beside it.
  const free = budget - 1.1 * reference;
  if (free < 0.5 * (BATCH_BYTES.reads + BATCH_BYTES.postings)) {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('memory')} is too small for this reference, which needs ${Math.ceil((1.1 * reference + AMPLE_RECORDS) / 1e6)}M at least`,
    );
  }
  // As many again are held while a spill is written, and malloc keeps the room of both for good.
  const ample = Math.max(Math.min(AMPLE_RECORDS, free / 50), 4 * reference);
  const records = Math.min(free / 20, ample);
  const threadsWithin = (bytes: number): number =>
    Math.max(1, Math.min(threadCount(options), Math.floor(bytes / THREAD_BYTES)));
  const spare = free - records - residentBytes(manifest);
  if (spare >= 0) {
    const threads = threadsWithin(spare);
    const unused = Math.max(0, spare - threads * THREAD_BYTES);
    return { threads, records, unused };
  }
  // Each thread reads the whole index for each of its tasks, so a few large tasks beat many small.
  const threads = threadsWithin((free - records) / 2);
  const share = (free - records) / threads - (threads > 1 ? THREAD_BYTES : 0);
  const batches = Math.max(
    1,
    Math.floor(share / (BATCH_BYTES.postings + (threads > 1 ? 2 : 1) * BATCH_BYTES.reads)),
  );
  return {
    threads,
    records,
    unused: 0,
    paged: { memory: share - batches * BATCH_BYTES.reads, batches },
  };
}
