import { Kernel, KERNEL_HEAP } from '../wasm.js';
import { type BandParameters, MAX_SKETCH_LENGTH, type Seeds } from './bands.js';
import { permutations } from './minhash.js';

const MOST_WINDOWS = 1024;
const MULTIPLIERS = KERNEL_HEAP;
const SCRATCH = MULTIPLIERS + 1024;
const STARTS = SCRATCH + 32 * 256;
const KEYS = STARTS + 4 * MOST_WINDOWS;
const ANCHORS = KEYS + 4 * MOST_WINDOWS;
const BASES = ANCHORS + 4 * MOST_WINDOWS;

interface Exports {
  firstBands(...addressesAndSizes: number[]): void;
}

/** Runs the SIMD kernel that gives the first relative band of many windows. */
export class WindowKeys {
  private readonly kernel: Exports;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;

  constructor(private readonly parameters: BandParameters) {
    const kernel = new Kernel<Exports>(new URL('window-keys.wasm', import.meta.url));
    kernel.allocate(BASES + MAX_SKETCH_LENGTH - KERNEL_HEAP);
    ({ exports: this.kernel, bytes: this.bytes, words: this.words } = kernel);
    this.words.set(permutations(parameters.rows), MULTIPLIERS / 4);
  }

  /** Appends a seed for each of `count` windows, whose offsets must rise. */
  sketch(bases: Uint8Array, offsets: Int32Array, count: number, out: Seeds): void {
    const { words } = this;
    const { window, k, rows } = this.parameters;
    for (let done = 0; done < count;) {
      const from = offsets[done];
      let taken = 0;
      while (
        taken < MOST_WINDOWS &&
        done < count &&
        offsets[done] + window - from <= MAX_SKETCH_LENGTH
      ) {
        words[STARTS / 4 + taken++] = offsets[done++] - from;
      }
      this.bytes.set(bases.subarray(from, offsets[done - 1] + window), BASES);
      this.kernel.firstBands(
        BASES,
        STARTS,
        taken,
        window,
        k,
        MULTIPLIERS,
        rows,
        SCRATCH,
        KEYS,
        ANCHORS,
      );
      for (let i = 0; i < taken; i++) {
        const anchor = words[ANCHORS / 4 + i];
        out.push(words[KEYS / 4 + i], from + (anchor >> 1), anchor & 1);
      }
    }
  }
}
