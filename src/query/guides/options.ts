import { BandseqError, checkChoice, checkInteger, option } from '../../error.js';
import type { LibraryColumns } from '../../formats/genes/library-columns.js';
import type { RunOptions } from '../../runtime/options.js';
import type { ScreenQc, StoreOptions } from '../../storage/sqlite/types.js';
import { checkFlanks, type Flanks } from './flanks.js';
import { MAX_DISTANCE } from './outcome.js';

export interface CountSample {
  /** Default: the first file's stem. */
  name?: string;
  /** A file of reads for each lane; `-` is standard input. */
  reads: string | string[];
  /** A file of mates for each lane. */
  mates?: string | string[];
}

export interface CountOptions extends RunOptions, StoreOptions, LibraryColumns {
  /** A guide library's file, or its index. */
  library: string;
  /** A table of each guide's id or sequence and its gene. Default: the library's genes. */
  geneMap?: string;
  /** Required, unless there is a `sampleSheet`. With `barcodes`, the run's files, without names. */
  samples?: CountSample[];
  /** A table of samples and their files, in place of `samples`. */
  sampleSheet?: string;
  /** A table of barcodes and the samples that they name, by which the reads are split. */
  barcodes?: string;
  /** A file of barcodes for each lane. By default a barcode starts each read. */
  barcodeReads?: string | string[];
  /** The most edits between a read and its guide, 0 to 3. Default 3. */
  maxDistance?: number;
  /** Where in a read a guide may start, from 0. By default they are found in each file. */
  offsets?: number[];
  /** The vector's bases before the guide and after it; either may be empty. By default they are learnt. */
  flanks?: [before: string, after: string];
  /** The mate that holds the guide. By default it is found in each file. */
  guideMate?: 1 | 2 | 'either';
  /** `exact` (the default) equals trying every guide; `lsh` uses MinHash bands alone. */
  search?: 'exact' | 'lsh';
  /** Whether a lone file holds pairs. By default its read names decide. */
  interleaved?: boolean;
}

/** Where the guides are in one lane's reads. */
export interface FileLayout {
  /** The file that holds the guides. */
  file: string;
  /** 1 or 2, if the reads are paired. */
  mate?: number;
  /** Which guide of a construct this is, from 1. */
  guide?: number;
  /** Offsets of the guides, and of their reverse complements. */
  forward: number[];
  reverse: number[];
  /** The constant bases on either side, if the guides were placed by them. */
  flanks?: Flanks;
  /** Those of further vectors in the same file. */
  otherFlanks?: Flanks[];
}

export interface SampleCounts extends ScreenQc {
  sample: string;
  /** A pair counts once. */
  reads: number;
  matched: number;
  layouts: FileLayout[];
}

/** The reads of a run that was split by barcodes, and those that went to no sample. */
export interface BarcodeCounts {
  reads: number;
  /** Reads of a barcode that the table lists without a sample. */
  unnamed: number;
  /** Reads one error from the barcodes of two samples. */
  ambiguous: number;
  unknown: number;
  commonestUnknown: { barcode: string; reads: number }[];
}

export interface CountSummary {
  guides: number;
  samples: SampleCounts[];
  barcodes?: BarcodeCounts;
  warnings: string[];
}

export interface CountParameters {
  maxDistance: number;
  search: 'exact' | 'lsh';
  offsets?: number[];
  flanks?: Flanks;
  guideMate?: 1 | 2 | 'either';
}

/** A guide of the greatest length, with its edits, must fit in the longest read. */
const MAX_OFFSET = 960;

/** The command line gives the mate's number as text. */
function checkMate(mate: string): 1 | 2 | 'either' {
  checkChoice(option('guideMate'), mate, ['1', '2', 'either']);
  return mate === '1' ? 1 : mate === '2' ? 2 : 'either';
}

/** Refuses the options that say where a read's one guide is. */
export function checkConstructOptions({ library, offsets, flanks, guideMate }: CountOptions): void {
  if (!offsets?.length && flanks === undefined && guideMate === undefined) return;
  throw new BandseqError(
    'BAD_USAGE',
    `${library}: has constructs of several guides, whose places are found in the reads; leave out ${option('offsets', '--offset')}, ${option('flanks')} and ${option('guideMate')}`,
  );
}

export function countParameters({
  maxDistance = MAX_DISTANCE,
  search = 'exact',
  offsets,
  flanks,
  guideMate,
}: CountOptions): CountParameters {
  const checked = offsets?.map((offset) =>
    checkInteger(option('offsets', '--offset'), offset, 0, MAX_OFFSET),
  );
  return {
    maxDistance: checkInteger(option('maxDistance'), maxDistance, 0, MAX_DISTANCE),
    search: checkChoice(option('search'), search, ['exact', 'lsh']),
    offsets: checked?.length ? [...new Set(checked)].sort((a, b) => a - b) : undefined,
    flanks: flanks === undefined ? undefined : checkFlanks(flanks),
    guideMate: guideMate === undefined ? undefined : checkMate(String(guideMate)),
  };
}
