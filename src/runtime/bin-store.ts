import { transferableBuffers, freeBuffers } from '../system/buffers.js';
import { SpillFile } from '../system/spill-file.js';
import { balanceBins, type BinnedRun, type BinRange, firstBinFrom, runSlice } from './bins.js';
import type { Shuffle } from './runner.js';

/**
 * A spill groups neighbouring bins into stripes of about this size, and records only where each
 * stripe starts. That keeps its table of contents small.
 */
const STRIPE_BYTES = 1 << 16;
const WRITE_BYTES = 1 << 20;

/** Runs merged on disk. Stripe `i` starts at bin `bins[i]` and is bytes [offsets[i], offsets[i + 1]). */
interface Spill {
  bins: Uint32Array;
  offsets: Float64Array;
}

/** Holds the runs of one stage until the next has read them, on disk once past a budget. */
export class BinStore implements Shuffle {
  /** Records in each bin. */
  readonly counts: Float64Array;
  private runs: BinnedRun[] = [];
  private heldBytes = 0;
  private readonly spills: Spill[] = [];
  private readonly file: SpillFile;

  constructor(
    bins: number,
    private readonly budget: number,
    spillFolder: string,
  ) {
    this.file = new SpillFile(spillFolder);
    this.counts = new Float64Array(bins);
  }

  add(run: BinnedRun): void {
    for (let i = 0; i < run.bins.length; i++) this.counts[run.bins[i]] += run.counts[i];
    this.runs.push(run);
    this.heldBytes += run.bytes.length;
    if (this.heldBytes > this.budget) this.spill();
  }

  /**
   * The records of a range, and perhaps some from the bins around it. Those of one bin come in the
   * order in which they were added.
   */
  read(range: BinRange): Uint8Array {
    const stored = this.spills.map(({ bins, offsets }) => ({
      from: offsets[Math.max(0, firstBinFrom(bins, range.from + 1) - 1)],
      to: offsets[firstBinFrom(bins, range.to)],
    }));
    const held = this.runs.map((run) => runSlice(run, range));
    const bytes =
      stored.reduce((sum, { from, to }) => sum + to - from, 0) +
      held.reduce((sum, piece) => sum + piece.length, 0);
    const joined = new Uint8Array(Buffer.allocUnsafeSlow(bytes).buffer);
    let at = 0;
    for (const { from, to } of stored)
      at += this.file.read(joined.subarray(at, at + to - from), from).length;
    for (const piece of held) {
      joined.set(piece, at);
      at += piece.length;
    }
    return joined;
  }

  close(): void {
    this.runs = [];
    this.file.close();
  }

  private spill(): void {
    const binBytes = new Float64Array(this.counts.length);
    for (const { bins, offsets } of this.runs)
      for (let i = 0; i < bins.length; i++) binBytes[bins[i]] += offsets[i + 1] - offsets[i];
    const stripes = balanceBins(binBytes, STRIPE_BYTES, Infinity);
    const offsets = new Float64Array(stripes.length + 1).fill(this.file.size);
    const buffer = new Uint8Array(
      Math.max(WRITE_BYTES, ...this.runs.map((run) => run.bytes.length)),
    );
    let filled = 0;
    for (const [i, stripe] of stripes.entries()) {
      offsets[i + 1] = offsets[i];
      for (const run of this.runs) {
        const piece = runSlice(run, stripe);
        if (filled + piece.length > buffer.length) {
          this.file.append(buffer.subarray(0, filled));
          filled = 0;
        }
        buffer.set(piece, filled);
        filled += piece.length;
        offsets[i + 1] += piece.length;
      }
    }
    this.file.append(buffer.subarray(0, filled));
    this.spills.push({ bins: Uint32Array.from(stripes, ({ from }) => from), offsets });
    freeBuffers(transferableBuffers([this.runs, buffer, binBytes]));
    this.runs = [];
    this.heldBytes = 0;
  }
}
