import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../error.js';
import { makeScratch, removeScratch } from '../scratch.js';
import { balanceBins, type BinnedRun, type BinRange, firstBinFrom, runSlice } from './bins.js';
import { movableBuffers, release } from '../buffers.js';
import type { Shuffle } from './runner.js';

/** A spill is sorted only as finely as this, which keeps its table of contents small. */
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
  private file?: { folder: string; descriptor: number; bytes: number };

  constructor(
    bins: number,
    private readonly budget: number,
    private readonly spillFolder: string,
  ) {
    this.counts = new Float64Array(bins);
  }

  add(run: BinnedRun): void {
    for (let i = 0; i < run.bins.length; i++) this.counts[run.bins[i]] += run.counts[i];
    this.runs.push(run);
    this.heldBytes += run.bytes.length;
    if (this.heldBytes <= this.budget) return;
    try {
      this.spill();
    } catch (error) {
      throw fileError(this.spillFolder, error, 'FAILED');
    }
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
      at += this.readSpilled(joined.subarray(at, at + to - from), from);
    for (const piece of held) {
      joined.set(piece, at);
      at += piece.length;
    }
    return joined;
  }

  close(): void {
    this.runs = [];
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeScratch(this.file.folder);
    this.file = undefined;
  }

  private spill(): void {
    const binBytes = new Float64Array(this.counts.length);
    for (const { bins, offsets } of this.runs)
      for (let i = 0; i < bins.length; i++) binBytes[bins[i]] += offsets[i + 1] - offsets[i];
    const stripes = balanceBins(binBytes, STRIPE_BYTES, Infinity);
    const offsets = new Float64Array(stripes.length + 1).fill(this.file?.bytes ?? 0);
    const buffer = new Uint8Array(
      Math.max(WRITE_BYTES, ...this.runs.map((run) => run.bytes.length)),
    );
    let filled = 0;
    for (const [i, stripe] of stripes.entries()) {
      offsets[i + 1] = offsets[i];
      for (const run of this.runs) {
        const piece = runSlice(run, stripe);
        if (filled + piece.length > buffer.length) filled = this.append(buffer, filled);
        buffer.set(piece, filled);
        filled += piece.length;
        offsets[i + 1] += piece.length;
      }
    }
    this.append(buffer, filled);
    this.spills.push({ bins: Uint32Array.from(stripes, ({ from }) => from), offsets });
    release(movableBuffers([this.runs, buffer, binBytes]));
    this.runs = [];
    this.heldBytes = 0;
  }

  /** Writes out the start of a buffer, and returns how much of it is then in use. */
  private append(buffer: Uint8Array, length: number): 0 {
    if (!this.file) {
      const folder = makeScratch(this.spillFolder);
      this.file = { folder, descriptor: openSync(join(folder, 'spill'), 'w+'), bytes: 0 };
    }
    for (let at = 0; at < length;) at += writeSync(this.file.descriptor, buffer, at, length - at);
    this.file.bytes += length;
    return 0;
  }

  private readSpilled(out: Uint8Array, from: number): number {
    for (let at = 0; this.file && at < out.length;) {
      const read = readSync(this.file.descriptor, out, at, out.length - at, from + at);
      if (read === 0)
        throw fileError(this.file.folder, new Error('a temporary file was cut short'), 'FAILED');
      at += read;
    }
    return out.length;
  }
}
