import type { BinnedRun } from '../../../runtime/bins.js';
import type { Genome } from '../../../seq/genome.js';
import { RUN } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';

/** A record's bin is its start divided by this. */
export const BIN_BASES = 1024;

// Past the genome's bins lie those of the parcels, and then those of unmapped reads with no mapped mate.
/** The parcels of a larger genome lie closer together than its positions do. */
const MAX_PARCEL_BINS = 1 << 16;
const UNPLACED_BINS = 1024;

/** The bins of the genome's own positions. */
export function genomeBins(genome: Genome): number {
  return Math.floor(genome.end / BIN_BASES) + 1;
}

export function binCount(genome: Genome): number {
  return genomeBins(genome) + Math.min(genomeBins(genome), MAX_PARCEL_BINS) + UNPLACED_BINS;
}

/** Where the parcel of a position is filed. */
export function parcelStart(genome: Genome, position: number): number {
  const bins = genomeBins(genome);
  return bins * BIN_BASES + Math.floor(position / Math.ceil(bins / MAX_PARCEL_BINS));
}

/** Where the unplaced reads of a batch are filed. */
export function unplacedStart(genome: Genome, batch: number): number {
  return (binCount(genome) - UNPLACED_BINS + (batch % UNPLACED_BINS)) * BIN_BASES;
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
