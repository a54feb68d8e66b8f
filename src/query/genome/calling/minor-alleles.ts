// Whether an allele that only some reads have is in the sample, or is the sequencer's.
import type { Filter } from '../../../formats/vcf-filters.js';
import type { Ballot } from './ballot.js';
import { type AlleleCall, MAX_QUAL, type Site } from './verdict.js';

/** Below this quality, the errors at a site are mostly the same wrong base, as the context dictates. */
const SYSTEMATIC_BELOW = 20;
/** A bad context makes one strand's errors this much commoner than their qualities say. */
const CONTEXT_FACTOR = 4;
const MAX_ERROR = 0.5;
/** An allele is strand-biased if a strand has under this share of its due, with under this chance. */
const BIASED_SHARE = 0.25;
const BIAS_CHANCE = 0.001;

interface LogRatios {
  asReported: number;
  ifBad: number;
}

/** What one vote, for the allele or not, says: with errors as reported, and in a bad context. */
function logRatios(weight: number, isOwn: boolean, share: number, errorShare: number): LogRatios {
  const error = 10 ** (-weight / 10);
  const byError = weight < SYSTEMATIC_BELOW ? error : error * errorShare;
  const ifPresent = share * (1 - error) + (1 - share) * byError;
  const logRatio = (ifAbsent: number): number =>
    Math.log10(isOwn ? ifPresent / ifAbsent : (1 - ifPresent) / (1 - ifAbsent));
  return {
    asReported: logRatio(byError),
    ifBad: logRatio(Math.min(MAX_ERROR, CONTEXT_FACTOR * byError)),
  };
}

/**
 * The Phred-scaled likelihood ratio of the allele at its observed share, against errors alone. The
 * errors get the benefit of the doubt: either strand may have a context that makes them commoner.
 */
function qualityOverErrors(ballot: Ballot, allele: number, errorShare: number): number {
  const share = ballot.reads[allele] / ballot.count;
  // By strand: the log ratio with the errors as reported, and in a bad context.
  const [plain, inContext] = [
    [0, 0],
    [0, 0],
  ];
  // Most votes have one of a few weights.
  const ratios: (LogRatios | undefined)[] = [];
  for (let vote = 0; vote < ballot.count; vote++) {
    const weight = ballot.weightOf(vote);
    const isOwn = ballot.alleleOf(vote) === allele;
    const { asReported, ifBad } = (ratios[2 * weight + +isOwn] ??= logRatios(
      weight,
      isOwn,
      share,
      errorShare,
    ));
    plain[ballot.strandOf(vote)] += asReported;
    inContext[ballot.strandOf(vote)] += ifBad;
  }
  const least = Math.min(plain[0] + plain[1], plain[0] + inContext[1], inContext[0] + plain[1]);
  return Math.max(0, 10 * least);
}

/** The binomial chance of at most `count` of `trials`. */
function binomialAtMost(count: number, trials: number, chance: number): number {
  let sum = 0;
  for (let i = 0, logTerm = trials * Math.log1p(-chance); i <= count; i++) {
    sum += Math.exp(logTerm);
    logTerm += Math.log(((trials - i) * chance) / ((i + 1) * (1 - chance)));
  }
  return sum;
}

export function isStrandBiased({ reads, reverse, count }: Ballot, allele: number): boolean {
  const reverseShare = reverse.reduce((sum, votes) => sum + votes) / count;
  const isScarce = (votes: number, share: number): boolean =>
    votes < BIASED_SHARE * share * reads[allele] &&
    binomialAtMost(votes, reads[allele], share) < BIAS_CHANCE;
  return (
    isScarce(reverse[allele], reverseShare) ||
    isScarce(reads[allele] - reverse[allele], 1 - reverseShare)
  );
}

/** It passes if errors alone would give such evidence in under one sample of ten. */
export function callMinor(ballot: Ballot, allele: number, { errorShare, tests }: Site): AlleleCall {
  const quality = qualityOverErrors(ballot, allele, errorShare);
  let filter: Filter = ballot.inside[allele] ? 'PASS' : 'ReadEnd';
  if (isStrandBiased(ballot, allele)) filter = 'StrandBias';
  if (quality < 10 * Math.log10(tests) + 10) filter = 'LowQual';
  if (!ballot.isConfident) filter = 'LowMapQ';
  return { allele, quality: Math.min(MAX_QUAL, Math.round(quality)), genotype: '0', filter };
}
