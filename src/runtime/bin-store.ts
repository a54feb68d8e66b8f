import { transferableBuffers, freeBuffers } from '../system/buffers.js';
import { SpillFile } from '../system/spill-file.js';
import { balanceBins, type BinnedRun, type BinRange, firstBinFrom, runSlice } from './bins.js';
import { gatherRecords, joinPieces, type LocatedRecords } from './located-records.js';
import type { Shuffle } from './runner.js';

/**
 * A spill groups neighbouring bins into stripes of about this size, and records only where each
 * stripe starts. That keeps its table of contents small.
 */
const STRIPE_BYTES = 1 << 16;
/** One write takes this many pieces of runs, which is the most that a system call accepts. */
const PIECES_PER_WRITE = 1024;

/** Runs merged on disk. Stripe `i` starts at bin `bins[i]` and is bytes [offsets[i], offsets[i + 1]). */
interface Spill {
  bins: Uint32Array;
  offsets: Float64Array;
}

function bytesByBin(runs: BinnedRun[], binCount: number): Float64Array {
  const bytes = new Float64Array(binCount);
  for (const { bins, offsets } of runs)
    for (let i = 0; i < bins.length; i++) bytes[bins[i]] += offsets[i + 1] - offsets[i];
  return bytes;
}

/** Holds the runs of one stage until the next has read them, on disk once past a budget. */
export class BinStore implements Shuffle {
  /** Records in each bin. */
  readonly counts: Float64Array;
  private runs: BinnedRun[] = [];
  private heldBytes = 0;
  private readonly spills: Spill[] = [];
  private readonly file: SpillFile;
  private writing?: Promise<void>;

  constructor(
    bins: number,
    private readonly budget: number,
    spillFolder: string,
  ) {
    this.file = new SpillFile(spillFolder);
    this.counts = new Float64Array(bins);
  }

  add(run: BinnedRun): void {
    if (!this.hold(run)) return;
    for (const pieces of this.spill()) this.file.appendPieces(pieces);
  }

  /**
   * As `add`, but Node's thread pool writes the spill, and this waits only for the spill before.
   * `finishWriting` must come before any other use of the store.
   */
  async addInBackground(run: BinnedRun): Promise<void> {
    if (!this.hold(run)) return;
    await this.writing;
    this.writing = (async () => {
      for (const pieces of this.spill()) await this.file.appendInBackground(pieces);
    })();
    // A failure is thrown by the next wait.
    this.writing.catch(() => undefined);
  }

  async finishWriting(): Promise<void> {
    await this.writing;
  }

  /**
   * The records of a range, and perhaps some from the bins around it. Those of one bin come in the
   * order in which they were added.
   */
  read(range: BinRange): Uint8Array {
    return gatherRecords(this.locate(range));
  }

  /** The first half of `read`, which leaves the reading of the file to `gatherRecords`. */
  locate(range: BinRange): LocatedRecords {
    const stretches = new Float64Array(2 * this.spills.length);
    for (const [i, { bins, offsets }] of this.spills.entries()) {
      stretches[2 * i] = offsets[Math.max(0, firstBinFrom(bins, range.from + 1) - 1)];
      stretches[2 * i + 1] = offsets[firstBinFrom(bins, range.to)];
    }
    const held = joinPieces(this.runs.map((run) => runSlice(run, range)));
    return { file: this.file.handle, stretches, held };
  }

  close(): void {
    this.runs = [];
    this.file.close();
  }

  /** Returns whether the runs in memory are now over the budget. */
  private hold(run: BinnedRun): boolean {
    const { counts } = this;
    for (let i = 0; i < run.bins.length; i++) counts[run.bins[i]] += run.counts[i];
    this.runs.push(run);
    this.heldBytes += run.bytes.length;
    return this.heldBytes > this.budget;
  }

  /** Takes the runs that are in memory, and yields the pieces to append, a write at a time. */
  private *spill(): Generator<Uint8Array[]> {
    const runs = this.runs.splice(0);
    this.heldBytes = 0;
    const binBytes = bytesByBin(runs, this.counts.length);
    const stripes = balanceBins(binBytes, STRIPE_BYTES, Infinity);
    const offsets = new Float64Array(stripes.length + 1).fill(this.file.size);
    const pieces: Uint8Array[] = [];
    for (const [i, stripe] of stripes.entries()) {
      offsets[i + 1] = offsets[i];
      for (const run of runs) {
        const piece = runSlice(run, stripe);
        offsets[i + 1] += piece.length;
        if (piece.length > 0 && pieces.push(piece) === PIECES_PER_WRITE) yield pieces.splice(0);
      }
    }
    if (pieces.length > 0) yield pieces;
    this.spills.push({ bins: Uint32Array.from(stripes, ({ from }) => from), offsets });
    freeBuffers(transferableBuffers([runs, binBytes]));
  }
}
