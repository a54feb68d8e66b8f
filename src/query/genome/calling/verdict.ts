// What a vote is asked about one site, and what it answers.
import type { Filter } from '../../../formats/vcf-filters.js';
import type { VariantFields } from '../../../storage/sqlite/genome/variant-table.js';

export const NO_CALL = -1;
export const MAX_QUAL = 9999;

export interface Site {
  /** The reference's allele, or NO_CALL where that is unknown. */
  reference: number;
  /** Alleles below this can be reported; the rest stand for something else in the way. */
  named: number;
  /** The share of errors that give any one allele. */
  errorShare: number;
  /** The share of reads that are expected to be wrong here, as by a polymerase's slips. */
  stutter: number;
  /** A variant needs this much more quality than `minQuality`, and the reference's allele this much lead. */
  doubt?: number;
  referenceDoubt?: number;
  /** The chance, before any read, that one chromosome has a given other allele. */
  prior: number;
  /** How many such alleles the genome has room for. */
  tests: number;
}

/** What collecting a site's votes shows of their worth. */
export type Weighing = Pick<Site, 'stutter' | 'doubt' | 'referenceDoubt'>;

/** What one allele of a site came to. */
export interface AlleleCall {
  allele: number;
  quality: number;
  genotype: string;
  filter: Filter;
  /** For a diploid sample: the allele's number at its site, and the site's VCF fields. */
  site?: Pick<VariantFields, 'allele' | 'gq' | 'ad' | 'pl'>;
}

export interface Verdict {
  /** The distinct alleles that the sample has; none if there is no call. */
  genotype: number[];
  /** At a mixed haploid site, the fewest alleles that together have `minAgreement`. */
  mixture?: number[];
  /** The alleles other than the reference's that are worth a row. */
  calls: AlleleCall[];
}
