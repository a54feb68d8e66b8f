import type { WindowKeysExports } from '../kernel/bindings.js';
import { Kernel } from '../kernel/kernel.js';
import { type BandParameters, MAX_SKETCH_LENGTH, type Seeds } from './bands.js';
import { permutations } from './minhash.js';

const MAX_WINDOWS = 1024;

/** Runs the SIMD kernel that gives the first relative band of many windows. */
export class WindowKeys {
  private readonly kernel = new Kernel<WindowKeysExports>(
    new URL('window-keys.wasm', import.meta.url),
  );
  // Addresses in the kernel's memory.
  private readonly bases = this.kernel.allocate(MAX_SKETCH_LENGTH);
  private readonly starts = this.kernel.allocate(4 * MAX_WINDOWS);
  private readonly keys = this.kernel.allocate(4 * MAX_WINDOWS);
  private readonly anchors = this.kernel.allocate(4 * MAX_WINDOWS);
  private readonly multipliers: number;
  private readonly scratch: number;

  constructor(private readonly parameters: BandParameters) {
    this.multipliers = this.kernel.put(permutations(parameters.rows));
    this.scratch = this.kernel.allocate(32 * parameters.window);
  }

  /** Appends a seed for each of `count` windows, whose offsets must rise. */
  sketch(read: Uint8Array, offsets: Int32Array, count: number, out: Seeds): void {
    const { bases, starts, keys, anchors, multipliers, scratch } = this;
    const { exports, bytes, words } = this.kernel;
    const { window, k, rows } = this.parameters;
    for (let done = 0; done < count;) {
      const from = offsets[done];
      const lastFitting = from + MAX_SKETCH_LENGTH - window;
      let taken = 0;
      while (taken < MAX_WINDOWS && done < count && offsets[done] <= lastFitting)
        words[(starts >> 2) + taken++] = offsets[done++] - from;
      bytes.set(read.subarray(from, offsets[done - 1] + window), bases);
      exports.firstBands(
        bases,
        starts,
        taken,
        window,
        k,
        multipliers,
        rows,
        scratch,
        keys,
        anchors,
      );
      for (let i = 0; i < taken; i++) {
        const anchor = words[(anchors >> 2) + i];
        out.push(words[(keys >> 2) + i], from + (anchor >> 1), anchor & 1);
      }
    }
  }
}
