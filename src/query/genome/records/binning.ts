import type { BinnedRun } from '../../../runtime/bins.js';
import type { Genome } from '../../../seq/genome.js';
import { RUN } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';

/** A record's bin is its start divided by this. */
export const BIN_BASES = 1024;

/** Unmapped reads with no mapped mate are spread over this many bins past the genome's end. */
const UNPLACED_BINS = 1024;

export function binCount(genome: Genome, withUnplaced: boolean): number {
  return Math.floor(genome.end / BIN_BASES) + 1 + (withUnplaced ? UNPLACED_BINS : 0);
}

/** Where the unplaced reads of a batch are filed. */
export function unplacedStart(genome: Genome, batch: number): number {
  return (binCount(genome, false) + (batch % UNPLACED_BINS)) * BIN_BASES;
}

/** Copies out the `Run` that binning.as.ts has made. */
export function takeRun(kernel: Kernel<unknown>, address: number): BinnedRun {
  const run = kernel.view(Uint32Array, address, RUN.bytes / 4);
  const fields = RUN.usize;
  const length = run[fields.length];
  const offsets = kernel.take(Uint32Array, run[fields.offsets], length + 1);
  // Unlike `take`, this does not clear the memory first.
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(offsets[length]).buffer);
  bytes.set(kernel.view(Uint8Array, run[fields.bytes], bytes.length));
  return {
    bins: kernel.take(Uint32Array, run[fields.bins], length),
    counts: kernel.take(Uint32Array, run[fields.counts], length),
    offsets,
    bytes,
  };
}
