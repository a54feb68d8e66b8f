import type { Embedding } from './shingles.js';

export interface BandParameters {
  embedding: Embedding;
  /** Bases in a window. */
  window: number;
  /** Bases in a relative shingle. */
  k: number;
  bands: number;
  /** MinHash values in a band. */
  rows: number;
}

/**
 * Band keys, each with the anchor that pins it to the sequence: offset << 1 | strand. Where two
 * sequences share a key, their anchors lie over each other.
 */
export class Seeds {
  count = 0;
  keys: Int32Array = new Int32Array(1024);
  anchors: Int32Array = new Int32Array(1024);

  push(key: number, offset: number, strand: number): void {
    this.reserve(1);
    this.keys[this.count] = key;
    this.anchors[this.count++] = (offset << 1) | strand;
  }

  reserve(more: number): void {
    while (this.count + more > this.keys.length) {
      this.keys = doubled(this.keys);
      this.anchors = doubled(this.anchors);
    }
  }
}

function doubled(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

// A seed in a kernel's memory is 16 bytes: a key; its anchor, as address << 1 | strand; and, once it
// is looked up, 64 bits of the key's number of postings above the first one's value.
export const SEED_KEY = 0;
export const SEED_ANCHOR = 4;
export const SEED_POSTING = 8;
export const SEED_BYTES = 16;
export const VALUE_BITS = 40;

export const MAX_WINDOW = 255;

/** The longest stretch that a sketcher takes in one call. */
export const MAX_SKETCH_LENGTH = 1 << 14;

/** The keys whose top byte is in [first, end). */
export interface SliceRange {
  first: number;
  end: number;
}

export const ALL_SLICES: SliceRange = { first: 0, end: 256 };

/** Turns windows into seeds under one embedding. Each method appends to `out`. */
export interface Sketcher {
  /** Bases in an anchor. */
  readonly anchorLength: number;
  /** Every band of every window of a stretch of the reference, if its key is in `slices`. */
  sketchReference(bases: Uint8Array, length: number, out: Seeds, slices?: SliceRange): void;
  /** One band of every window of a read, to find copies that have no window intact. */
  sketchRead(bases: Uint8Array, length: number, band: number, out: Seeds): void;
}
