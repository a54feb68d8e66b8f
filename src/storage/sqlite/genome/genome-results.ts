// What the calling stages hand over to be stored.
import type { Stretch } from '../../../seq/stretches.js';
import type { Breakpoint } from '../assembly/breakpoints.js';
import type { ReadExtents } from '../assembly/read-extents.js';
import type { CoverageBlock } from './coverage-blocks.js';
import type { PaletteBlocks } from './palette.js';
import type { VariantFields, VariantRows } from './variant-table.js';

/** Positions here are 0-based, on the genome's one axis. */
export interface Variant extends VariantFields {
  position: number;
  /** Of a large change: its last reference base, and what an insertion is a copy of. */
  last?: number;
  source?: { from: number; to: number; strand: string };
}

/** What a large change does to the consensus. */
export interface SequenceEdit {
  /** One stretch, which may be empty, or two on either side of a circle's origin. */
  removed: Stretch[];
  /** These follow the first stretch. */
  inserted: string;
  substitutions?: [position: number, base: string][];
  /** The split reads that show it. */
  reads: number;
}

/** A large deletion or insertion. Only one that passes has an edit. */
export interface LargeChange {
  variants: Variant[];
  edit?: SequenceEdit;
}

/** Rows of the `matches` view, a column at a time. */
export interface Matches {
  positions: Float64Array;
  readIndexes: Float64Array;
  /** For each match: lane, mate, reverse, distance, mapping quality, chosen. */
  fields: Uint32Array;
  /** One a line. */
  cigars: string;
}
export const MATCH_FIELDS = 6;

export type BarcodedRead = [
  position: number,
  span: number,
  barcode: string,
  mapq: number,
  edits: number,
  length: number,
  clipped: number,
];

/** A breakpoint before the base at `boundary`, and the same of its other end. */
export interface GenomeBreakpoint extends Pick<
  Breakpoint,
  'kind' | 'splitReads' | 'pairs' | 'length'
> {
  boundary: number;
  mate?: number;
}

/** Everything found in one region, which starts at a block's border. */
export interface RegionResults {
  from: number;
  consensus: PaletteBlocks;
  /** Runs of blocks that are to be called and have no reads. `consensus` leaves them out. */
  uncovered?: Stretch[];
  variants: VariantRows;
  matches?: Matches;
  barcoded?: BarcodedRead[];
  /** Of long reads, by contig. */
  molecules?: [contig: number, extents: ReadExtents][];
  coverage?: { contig: number; blocks: CoverageBlock[] }[];
}
