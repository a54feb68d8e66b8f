// What every reader of extents produces. An extent is a stretch of a contig that one read or one
// molecule covers.

export interface ReadAlignment {
  barcode?: string;
  mapq: number;
  edits: number;
  /** The whole read's bases, and those of them that are left out of the alignment. */
  length: number;
  clipped: number;
  /** A further part of a read that is aligned in pieces. */
  supplementary: boolean;
}

/** The bases [start, end) of a contig, counted from 0. */
export interface Extent {
  contig: string;
  start: number;
  end: number;
  /** Present if this is a read, and not yet a molecule. */
  read?: ReadAlignment;
}

/** The line or record that a reader is at. It makes errors that say so. */
export interface InputLocation {
  error(problem: string): Error;
}

export interface ExtentSink {
  /** The file states a contig's length. It may do so many times. */
  setLength(contig: string, length: number, location: InputLocation): void;
  add(extent: Extent, location: InputLocation): void;
}
