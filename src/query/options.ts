import { checkChoice, checkInteger, checkRange } from '../error.js';
import type { RunOptions } from '../runtime/runner.js';
import type { StoreOptions } from '../storage/types.js';

export interface QueryOptions extends RunOptions, StoreOptions {
  /** The folder that `buildIndex` wrote. */
  index: string;
  /** A file of reads for each lane; `-` is standard input. */
  reads: string | string[];
  /** A file of mates for each lane. */
  mates?: string | string[];
  /** Whether a lone file holds pairs. By default its read names decide. */
  interleaved?: boolean;
  /** Default: the first file's stem. */
  sample?: string;
  /** Whether a read with tied places votes at `one` of them (the default) or at `all`. */
  ties?: 'one' | 'all';
  /** Store each read's matches, for the `matches` view. */
  keepMatches?: boolean;
  /** Votes that a position needs for a base. Default 2. */
  minDepth?: number;
  /** The quality that a variant needs to pass. Default 20. */
  minQuality?: number;
  /** Also report minor alleles with at least this share of the votes. */
  minFraction?: number;
}

export interface QuerySummary {
  sample: string;
  /** Each mate counts as a read. */
  reads: number;
  matched: number;
  /** Votes for each position of the reference. */
  meanDepth: number;
  /** The share of the reference that has a consensus call. */
  covered: number;
  /** Variants that pass. */
  variants: number;
  /** Rows in the `breakpoints` view. */
  breakpoints: number;
  warnings: string[];
}

/** The options that bear on results, checked and with their defaults. Stored with the sample. */
export interface QueryParameters {
  ties: 'one' | 'all';
  keepMatches: boolean;
  minDepth: number;
  minQuality: number;
  minFraction?: number;
}

export function queryParameters(options: QueryOptions): QueryParameters {
  const { ties = 'one', keepMatches = false, minDepth = 2, minQuality = 20, minFraction } = options;
  return {
    ties: checkChoice('--ties', ties, ['one', 'all']),
    keepMatches,
    minDepth: checkInteger('--min-depth', minDepth, 1),
    minQuality: checkRange('--min-quality', minQuality, 1, Infinity),
    minFraction:
      minFraction === undefined ? undefined : checkRange('--min-fraction', minFraction, 0, 1),
  };
}
