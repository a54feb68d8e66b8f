// The options that decide what is called. Every step over a region finds them in `region.rules`.
import { BandseqError, checkInteger, checkRange, option } from '../../../error.js';
import { MAX_QUALITY } from '../../../seq/bases.js';
import { MAX_MAPQ } from './records.js';

export interface CallingOptions {
  /** Votes that a position needs for a base. Default 2, or 5 to 20 for amplicons. */
  minDepth?: number;
  /** The quality that a variant needs to pass. Default 20. */
  minQuality?: number;
  /** In a haploid sample, the share of the votes that a call needs. Default 0.8. */
  minAgreement?: number;
  /** The mapping quality that a read needs to decide a call. Default 10, or 0 if `ties` is `all`. */
  minMapq?: number;
  /** The quality that a base needs to vote. Default 6. */
  minBaseQuality?: number;
  /** In a haploid sample, give a mixed position an IUPAC code, and not N. */
  iupac?: boolean;
  /** In a haploid sample, also report minor alleles with at least this share of the votes. */
  minFraction?: number;
  /** 1 (the default) or 2. */
  ploidy?: number;
}

/** The options, checked and with their defaults. */
export type CallingRules = Required<Omit<CallingOptions, 'minFraction'>> &
  Pick<CallingOptions, 'minFraction'>;

export function callingRules(options: CallingOptions & { ties?: string }): CallingRules {
  const { minDepth = 2, minQuality = 20, minFraction, ploidy = 1 } = options;
  const { minAgreement = 0.8, minBaseQuality = 6, iupac = false } = options;
  // A tied read has mapping quality 0, and `all` asks that it count.
  const { minMapq = options.ties === 'all' ? 0 : 10 } = options;
  if (ploidy === 2 && minFraction !== undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('minFraction')} is for haploid samples; leave out ${option('ploidy')} 2 to see minor alleles`,
    );
  return {
    minDepth: checkInteger(option('minDepth'), minDepth, 1),
    minQuality: checkRange(option('minQuality'), minQuality, 1, Infinity),
    minAgreement: checkRange(option('minAgreement'), minAgreement, 0, 1),
    minMapq: checkInteger(option('minMapq'), minMapq, 0, MAX_MAPQ),
    minBaseQuality: checkInteger(option('minBaseQuality'), minBaseQuality, 0, MAX_QUALITY),
    iupac,
    minFraction:
      minFraction === undefined ? undefined : checkRange(option('minFraction'), minFraction, 0, 1),
    ploidy: checkInteger(option('ploidy'), ploidy, 1, 2),
  };
}
