import type { VariantFields } from '../../../storage/sqlite/genome/variant-table.js';
import type { CallingRules } from '../records/calling-options.js';
import type { Ballot } from './ballot.js';

/** What one allele of a site came to. */
export interface AlleleCall {
  allele: number;
  quality: number;
  genotype: string;
  filter: string;
  /** For a diploid sample: the allele's number at its site, and the site's VCF fields. */
  site?: Pick<VariantFields, 'allele' | 'gq' | 'ad' | 'pl'>;
}

/** What a ballot is about. */
export interface Site {
  /** The reference's allele, or NO_CALL where that is unknown. */
  reference: number;
  /** Alleles below this can be reported; the rest stand for something else in the way. */
  named: number;
  /** The share of errors that give any one allele. */
  errorShare: number;
  /** The chance, before any read, that one chromosome has a given other allele. */
  prior: number;
  /** How many such alleles the genome has room for. */
  tests: number;
}

export interface Verdict {
  /** The distinct alleles that the sample has; none if there is no call. */
  genotype: number[];
  /** The alleles other than the reference's that are worth a row. */
  calls: AlleleCall[];
}

export const NO_CALL = -1;
export const PASS = 'PASS';

/** A minor allele's reads are all on one strand with a chance below this. */
const STRAND_BIAS = 0.001;
export const MAX_QUAL = 9999;

/** The Phred-scaled chance of at least `count` events where `mean` are expected, by Poisson. */
function poissonQuality(count: number, mean: number): number {
  if (count <= mean) return 0;
  let logFirst = count * Math.log(mean) - mean;
  for (let i = 2; i <= count; i++) logFirst -= Math.log(i);
  let sum = 1;
  for (let i = count + 1, term = 1; term > 1e-6; i++) sum += term *= mean / i;
  return Math.max(0, (-10 * (logFirst + Math.log(sum))) / Math.LN10);
}

function callMinor(ballot: Ballot, allele: number, { errorShare, tests }: Site): AlleleCall {
  let errors = 0;
  let reverse = 0;
  let alleleReverse = 0;
  for (let vote = 0; vote < ballot.count; vote++) {
    errors += 10 ** (-ballot.weightOf(vote) / 10);
    reverse += ballot.strandOf(vote);
    if (ballot.alleleOf(vote) === allele) alleleReverse += ballot.strandOf(vote);
  }
  const reads = ballot.reads[allele];
  const quality = poissonQuality(reads, errors * errorShare);
  const strandShare =
    alleleReverse === reads
      ? reverse / ballot.count
      : alleleReverse === 0
        ? 1 - reverse / ballot.count
        : 1;
  let filter = ballot.inside[allele] ? PASS : 'ReadEnd';
  if (strandShare ** reads < STRAND_BIAS) filter = 'StrandBias';
  if (quality < 10 * Math.log10(tests) + 10) filter = 'LowQual';
  return { allele, quality: Math.min(MAX_QUAL, Math.round(quality)), genotype: '0', filter };
}

function leaderFilter(
  ballot: Ballot,
  leader: number,
  lead: number,
  reference: number,
  rules: CallingRules,
): string {
  if (ballot.count < rules.minDepth) return 'LowDepth';
  if (leader === reference) return lead > 0 ? PASS : 'LowQual';
  if (lead < rules.minQuality) return 'LowQual';
  return ballot.inside[leader] ? PASS : 'ReadEnd';
}

/**
 * Settles a haploid site: the allele of greatest weight wins, and its quality is its lead over the
 * next.
 */
export function voteByMajority(ballot: Ballot, site: Site, rules: CallingRules): Verdict {
  const { reference } = site;
  const { weight, reads, count } = ballot;
  const leader = weight.indexOf(Math.max(...weight));
  const lead = weight[leader] - Math.max(...weight.filter((_, allele) => allele !== leader));
  const filter = leaderFilter(ballot, leader, lead, reference, rules);
  const calls: AlleleCall[] = [];
  for (let allele = 0; allele < site.named; allele++) {
    if (allele === reference || reads[allele] < Math.min(2, rules.minDepth)) continue;
    const frequent = reads[allele] / count >= (rules.minFraction ?? Infinity);
    if (allele === leader && (filter === PASS || !frequent))
      calls.push({ allele, quality: Math.min(MAX_QUAL, lead), genotype: '1', filter });
    else if (frequent) calls.push(callMinor(ballot, allele, site));
  }
  const passed =
    filter === PASS && (leader === reference || calls.some((call) => call.allele === leader));
  return { genotype: passed ? [leader] : [], calls };
}
