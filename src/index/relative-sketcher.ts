import type { SketchExports } from '../kernel/bindings.js';
import { Kernel } from '../kernel/kernel.js';
import {
  ALL_SLICES,
  type BandParameters,
  MAX_SKETCH_LENGTH,
  MAX_WINDOW,
  SEED_ANCHOR,
  SEED_BYTES,
  SEED_KEY,
  type Seeds,
  type Sketcher,
} from './bands.js';
import { permutations } from './minhash.js';

/** The kernel hands over about this many of a reference's seeds at a time. A read has fewer. */
const SEEDS_AT_ONCE = 8192;
/** In a tandem repeat, each of 16 windows may have a seed for both strands of each k-mer. */
const SPARE_SEEDS = 16 * 2 * MAX_WINDOW;

/** Gives a kernel that sketches the parameters of its bands. */
export function useRelativeBands(
  kernel: Kernel<Pick<SketchExports, 'useRelativeBands'>>,
  { window, k, bands, rows }: BandParameters,
): void {
  kernel.exports.useRelativeBands(window, k, bands, rows, kernel.put(permutations(bands * rows)));
}

/**
 * Bands of canonical k-mers. The anchor is the k-mer that gave the band's first MinHash value, so
 * a run of neighbouring windows with one key is a single seed.
 */
export class RelativeSketcher implements Sketcher {
  readonly anchorLength: number;
  private readonly kernel = new Kernel<SketchExports>(new URL('sketch.wasm', import.meta.url));
  // Addresses in the kernel's memory.
  private readonly bases = this.kernel.allocate(MAX_SKETCH_LENGTH);
  private readonly seeds = this.kernel.allocate(SEED_BYTES * (SEEDS_AT_ONCE + SPARE_SEEDS));

  constructor(private readonly parameters: BandParameters) {
    this.anchorLength = parameters.k;
    useRelativeBands(this.kernel, parameters);
  }

  sketchReference(bases: Uint8Array, length: number, out: Seeds, slices = ALL_SLICES): void {
    const { exports } = this.kernel;
    this.load(bases, length);
    for (let band = 0; band < this.parameters.bands; band++) {
      const limit = this.seeds + SEED_BYTES * SEEDS_AT_ONCE;
      do this.takeSeeds(exports.referenceSeeds(band, this.seeds, limit), out, slices);
      while (exports.nextWindow.value > 0);
    }
  }

  sketchRead(bases: Uint8Array, length: number, band: number, out: Seeds): void {
    const { exports } = this.kernel;
    this.load(bases, length);
    this.takeSeeds(exports.readSeeds(band, Boolean(exports.isShort(length)), this.seeds), out);
  }

  private load(bases: Uint8Array, length: number): void {
    this.kernel.bytes.set(bases.subarray(0, length), this.bases);
    this.kernel.exports.loadSequence(this.bases, length);
  }

  private takeSeeds(seedsEnd: number, out: Seeds, { first, end } = ALL_SLICES): void {
    out.reserve((seedsEnd - this.seeds) / SEED_BYTES);
    const { words } = this.kernel;
    const { keys, anchors } = out;
    const origin = 2 * this.bases;
    let { count } = out;
    for (let seed = this.seeds >> 2; seed < seedsEnd >> 2; seed += SEED_BYTES >> 2) {
      const key = (keys[count] = words[seed + (SEED_KEY >> 2)]);
      anchors[count] = words[seed + (SEED_ANCHOR >> 2)] - origin;
      // Adds 1 for a key in the slices, without a branch that could not be predicted.
      count += (((key >>> 24) - end) & ~((key >>> 24) - first)) >>> 31;
    }
    out.count = count;
  }
}
