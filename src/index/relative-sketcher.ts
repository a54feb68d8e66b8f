import { type BandParameters, MAX_SKETCH_LENGTH, type Seeds, type Sketcher } from './bands.js';
import { bandKey, NO_MINIMUM, permutations } from './minhash.js';
import { FORWARD, kmerShingles, REVERSE } from './shingles.js';
import { WindowKeys } from './window-keys.js';

/** Reads of fewer windows than this are also sketched in narrower windows. */
const SHORT_READ_WINDOWS = 3;

/**
 * Bands of canonical k-mers. The anchor is the k-mer that gave the band's first MinHash value, so
 * a run of neighbouring windows with one key is a single seed.
 */
export class RelativeSketcher implements Sketcher {
  readonly anchorLength: number;
  readonly seedsPerWindow = 1;
  private windowKeys?: WindowKeys;
  /** Shingles in a window. */
  private readonly span: number;
  private readonly multipliers: Int32Array;
  private readonly shingles = new Int32Array(MAX_SKETCH_LENGTH);
  private readonly strands = new Uint8Array(MAX_SKETCH_LENGTH);
  /** For each row of the band at hand: the window's least value, and the last slot that has it. */
  private readonly minima: Int32Array;
  private readonly minimumSlots: Int32Array;

  constructor(private readonly parameters: BandParameters) {
    this.anchorLength = parameters.k;
    this.span = parameters.window - parameters.k + 1;
    this.multipliers = permutations(parameters.bands * parameters.rows);
    this.minima = new Int32Array(parameters.rows);
    this.minimumSlots = new Int32Array(parameters.rows);
  }

  sketchReference(bases: Uint8Array, length: number, out: Seeds): void {
    const { k, bands } = this.parameters;
    kmerShingles(bases, 0, length, k, this.shingles, this.strands);
    for (let band = 0; band < bands; band++) this.slide(band, length - k + 1, this.span, true, out);
  }

  sketchWindows(bases: Uint8Array, offsets: Int32Array, count: number, out: Seeds): void {
    (this.windowKeys ??= new WindowKeys(this.parameters)).sketch(bases, offsets, count, out);
  }

  sketchRead(bases: Uint8Array, length: number, out: Seeds): void {
    const { k, window, bands } = this.parameters;
    const slots = length - k + 1;
    if (slots < 1) return;
    kmerShingles(bases, 0, length, k, this.shingles, this.strands);
    // One error spoils every window of a short read. A narrow window beside the error still has
    // the key of the reference's window whenever that one's minima fall inside it.
    const narrowest = length < SHORT_READ_WINDOWS * window ? 1 : this.span;
    for (let span = this.span; span >= narrowest; span >>= 1) {
      for (let band = 0; band < bands; band++) this.slide(band, slots, span, false, out);
    }
  }

  /**
   * Slides a window of `span` k-mers along the sequence, and adds a seed whenever the band's key
   * changes. With `everyAnchor`, each copy of the anchor k-mer in the window gets a seed, and a
   * palindrome gets one for each strand.
   */
  private slide(band: number, slots: number, span: number, everyAnchor: boolean, out: Seeds): void {
    const { shingles, strands, minima, minimumSlots, multipliers } = this;
    const { rows } = this.parameters;
    minimumSlots.fill(-1);
    let key = 0;
    let anchored = -1;
    for (let from = 0, last = span - 1; last < slots; from++, last++) {
      let changed = false;
      for (let row = 0; row < rows; row++) {
        const value = Math.imul(shingles[last], multipliers[band * rows + row]);
        if (minimumSlots[row] < from) {
          this.findMinimum(band, row, from, last + 1);
          changed = true;
        } else if (value <= minima[row] && strands[last] !== 0) {
          minima[row] = value;
          minimumSlots[row] = last;
          changed = true;
        }
      }
      const anchor = minimumSlots[0];
      if (!changed || anchor < 0) continue;
      const previousKey = key;
      key = bandKey(minima, 0, rows, band);
      if (everyAnchor) {
        this.pushAnchors(
          key,
          key === previousKey ? Math.max(from, anchored + 1) : from,
          anchor,
          out,
        );
      } else if (key !== previousKey) {
        out.push(key, anchor, ~strands[anchor] & 1);
      }
      anchored = anchor;
    }
  }

  private pushAnchors(key: number, from: number, anchor: number, out: Seeds): void {
    const { shingles, strands } = this;
    for (let slot = from; slot <= anchor; slot++) {
      if (shingles[slot] !== shingles[anchor]) continue;
      if (strands[slot] & FORWARD) out.push(key, slot, 0);
      if (strands[slot] & REVERSE) out.push(key, slot, 1);
    }
  }

  private findMinimum(band: number, row: number, from: number, to: number): void {
    const { shingles, strands } = this;
    const multiplier = this.multipliers[band * this.parameters.rows + row];
    let minimum = NO_MINIMUM;
    let minimumSlot = -1;
    for (let slot = from; slot < to; slot++) {
      if (strands[slot] === 0) continue;
      const value = Math.imul(shingles[slot], multiplier);
      const take = (0 - +(value <= minimum)) | 0;
      minimum ^= (minimum ^ value) & take;
      minimumSlot ^= (minimumSlot ^ slot) & take;
    }
    this.minima[row] = minimum;
    this.minimumSlots[row] = minimumSlot;
  }
}
