import { KNOWN, MAX_READ_LENGTH, reverseComplement } from '../seq/bases.js';
import { ALL_SLICES, type BandParameters, type Seeds, type Sketcher } from './bands.js';
import { bandKey, NO_MINIMUM, permutations } from './minhash.js';
import { positionShingle } from './shingles.js';

/** Bands of (position, base) pairs. The anchor is the window, and reads try both their strands. */
export class AbsoluteSketcher implements Sketcher {
  readonly anchorLength: number;
  /** Seeds that `sketchWindows` gives for each window. */
  readonly seedsPerWindow = 2;
  /**
   * For each permutation, all 4 * window (position, base) pairs, packed as position << 2 | base and
   * sorted by hash. The first of them that a window holds is its MinHash, which takes four steps to
   * find on average.
   */
  private readonly ranked: Int32Array;
  private readonly minima: Int32Array;
  private readonly reverseStrand = new Uint8Array(MAX_READ_LENGTH);

  constructor(private readonly parameters: BandParameters) {
    const { window, bands, rows } = parameters;
    this.anchorLength = window;
    this.minima = new Int32Array(rows);
    this.ranked = Int32Array.from(
      [...permutations(bands * rows)].flatMap((multiplier) => {
        const hash = (pair: number): number =>
          Math.imul(positionShingle(pair >> 2, pair & 3), multiplier);
        return Array.from({ length: 4 * window }, (_, pair) => pair).sort(
          (a, b) => hash(a) - hash(b),
        );
      }),
    );
  }

  /** The key of one band of the window that starts at `offset`. */
  key(bases: Uint8Array, offset: number, band: number): number {
    const { ranked, minima } = this;
    const { window, rows } = this.parameters;
    for (let row = 0; row < rows; row++) {
      minima[row] = NO_MINIMUM;
      const first = (band * rows + row) * 4 * window;
      for (let rank = first; rank < first + 4 * window; rank++) {
        const base = bases[offset + (ranked[rank] >> 2)];
        if (((base ^ ranked[rank]) & 3) !== 0 || base < KNOWN) continue;
        minima[row] = ranked[rank];
        break;
      }
    }
    return bandKey(minima, 0, rows, band);
  }

  sketchReference(
    bases: Uint8Array,
    length: number,
    out: Seeds,
    { first, end } = ALL_SLICES,
  ): void {
    const { window, bands } = this.parameters;
    for (let offset = 0; offset + window <= length; offset++) {
      if (bases[offset] < KNOWN && bases[offset + window - 1] < KNOWN) continue;
      for (let band = 0; band < bands; band++) {
        const key = this.key(bases, offset, band);
        if (key >>> 24 >= first && key >>> 24 < end) out.push(key, offset, 0);
      }
    }
  }

  /** The first band of the windows at `offsets`: enough to find each exact copy of them. */
  sketchWindows(bases: Uint8Array, offsets: Int32Array, count: number, out: Seeds): void {
    for (let i = 0; i < count; i++) this.sketchStrands(bases, offsets[i], 0, out);
  }

  sketchRead(bases: Uint8Array, length: number, band: number, out: Seeds): void {
    for (let offset = 0; offset + this.anchorLength <= length; offset++)
      this.sketchStrands(bases, offset, band, out);
  }

  private sketchStrands(bases: Uint8Array, offset: number, band: number, out: Seeds): void {
    reverseComplement(bases.subarray(offset), this.anchorLength, this.reverseStrand);
    out.push(this.key(bases, offset, band), offset, 0);
    out.push(this.key(this.reverseStrand, 0, band), offset, 1);
  }
}
