// The options that decide what is called. Every step over a region finds them in `region.rules`.
import { BandseqError, checkInteger, checkRange, option } from '../../../error.js';

export interface CallingOptions {
  /** Votes that a position needs for a base. Default 2. */
  minDepth?: number;
  /** The quality that a variant needs to pass. Default 20. */
  minQuality?: number;
  /** In a haploid sample, also report minor alleles with at least this share of the votes. */
  minFraction?: number;
  /** 1 (the default) or 2. */
  ploidy?: number;
}

/** The options, checked and with their defaults. */
export type CallingRules = Required<Omit<CallingOptions, 'minFraction'>> &
  Pick<CallingOptions, 'minFraction'>;

export function callingRules(options: CallingOptions): CallingRules {
  const { minDepth = 2, minQuality = 20, minFraction, ploidy = 1 } = options;
  if (ploidy === 2 && minFraction !== undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('minFraction')} is for haploid samples; leave out ${option('ploidy')} 2 to see minor alleles`,
    );
  return {
    minDepth: checkInteger(option('minDepth'), minDepth, 1),
    minQuality: checkRange(option('minQuality'), minQuality, 1, Infinity),
    minFraction:
      minFraction === undefined ? undefined : checkRange(option('minFraction'), minFraction, 0, 1),
    ploidy: checkInteger(option('ploidy'), ploidy, 1, 2),
  };
}
