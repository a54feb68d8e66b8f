// What the votes of long reads are worth. Their errors are common, differ by strand, and recur at one
// site, so that reads are not independent witnesses.
import { phred } from '../../../seq/bases.js';
import { type ErrorRates, MAX_RUN, MAX_SLIP, runIndex } from '../records/error-rates.js';
import { commonest, type Indel, pastTract } from '../records/indels.js';
import type { Region } from '../records/region.js';
import type { Ballot } from './ballot.js';
import { isStrandBiased } from './minor-alleles.js';
import type { Site, Verdict, Weighing } from './verdict.js';

/** At a gap, the reads of one strand never count for more than this many independent ones. */
const INDEPENDENT_READS = 12;
/** A variant must lead by this much more than `minQuality`, since errors far outnumber variants. */
const VARIANT_DOUBT = 15;
/** The reference's length needs this lead, since it is in long runs that true lengths differ. */
const LENGTH_DOUBT = 10;
/** Each base by which a run's length is wrong, past MAX_SLIP, makes that this much rarer. */
const FURTHER_SLIP = 0.3;
/** Each strand must show a call in this share of the reads that the other does. */
const MIN_STRAND_RATIO = 0.5;
/** A second allele is more than noise with this many reads, if its share is this many times that of all errors. */
const DISSENT = { reads: 3, factor: 3 };
/** In noisier reads, some contexts are misread on both strands half the time, as if strains were mixed. */
const MAX_TELLING_NOISE = 0.1;

/** The share of the votes at any site that errors are expected to take. */
export function noiseOf({ substitutions, gaps }: ErrorRates): number {
  return Math.max(...substitutions) + gaps;
}

/** The homopolymer that the commonest gap at a site changes, or would start. */
interface Run {
  base: number;
  length: number;
  /** By allele: how much longer it makes the run, or NaN if it is another kind of gap. */
  changes: number[];
}

function runAt({ reference }: Region, indels: Indel[]): Run {
  const after = indels[0].anchor + 1;
  const leader = commonest(indels);
  const base = (leader.length > 0 ? leader.inserted[0] : reference[after]) & 3;
  let length = 0;
  while (after + length < reference.length && (reference[after + length] & 3) === base) length++;
  const isSlip = ({ length: change, inserted }: Indel): boolean =>
    change > 0 ? inserted.every((each) => (each & 3) === base) : -change <= length;
  return {
    base,
    length,
    changes: [0, ...indels.map((each) => (isSlip(each) ? each.length : NaN))],
  };
}

/** The chance that a read of one strand shows the allele `seen`, if the sample has `held`. */
function chanceOf(rates: ErrorRates, run: Run, strand: number, held: number, seen: number): number {
  const [change, slip] = [run.changes[held], run.changes[seen] - run.changes[held]];
  const length = Number.isNaN(change) ? 1 : run.length + change;
  if (seen !== held && Number.isNaN(slip)) return rates.gaps / 2;
  const chance = rates.runs[runIndex(strand, run.base, length, seen === held ? 0 : slip)];
  return seen === held ? chance : chance * FURTHER_SLIP ** Math.max(0, Math.abs(slip) - MAX_SLIP);
}

/** An error beside a gap spells it otherwise, as a substitution or as part of another gap. */
function misspeltShare({ reference }: Region, rates: ErrorRates, indel: Indel): number {
  const slipShare = (first: number, step: number): number => {
    let length = 1;
    while (length < MAX_RUN && reference[first + step * length] === reference[first]) length++;
    const right = (strand: number): number =>
      rates.runs[runIndex(strand, reference[first] & 3, length, 0)];
    return 1 - (right(0) + right(1)) / 2;
  };
  const after = pastTract(indel);
  const nearby = noiseOf(rates) * Math.min(4, 1 + Math.abs(indel.length));
  return (
    nearby + slipShare(indel.anchor, -1) + Math.max(slipShare(after, 1), slipShare(after + 1, 1))
  );
}

function votesOn({ reads, reverse }: Ballot, strand: number, allele: number): number {
  return strand ? reverse[allele] : reads[allele] - reverse[allele];
}

function depthOn(ballot: Ballot, strand: number): number {
  return ballot.reads.reduce((sum, _, allele) => sum + votesOn(ballot, strand, allele), 0);
}

/**
 * Collects the votes on some gaps, and weighs each allele by how likely the votes are if the sample
 * has it. Returns what the vote must know of the site.
 */
export function weighGaps(
  region: Region,
  rates: ErrorRates,
  ballot: Ballot,
  indels: Indel[],
): Weighing {
  const run = runAt(region, indels);
  const alleles = [...run.changes.keys()];
  const wrongShare = (held: number): number =>
    1 - (chanceOf(rates, run, 0, held, held) + chanceOf(rates, run, 1, held, held)) / 2;
  ballot.castGaps(indels, Math.round(phred(wrongShare(0))));
  const worth = [0, 1].map((strand) => 1 / (1 + (depthOn(ballot, strand) - 1) / INDEPENDENT_READS));
  const costs = alleles.map((held) => {
    let cost = 0;
    for (const strand of [0, 1])
      for (const seen of alleles)
        cost +=
          worth[strand] *
          votesOn(ballot, strand, seen) *
          phred(chanceOf(rates, run, strand, held, seen));
    return cost;
  });
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  ballot.weight.fill(0);
  for (const held of alleles) ballot.weight[held] = Math.round(most - costs[held]);
  const leader = costs.indexOf(least);
  const misspelt =
    leader === 0 ? 2 * noiseOf(rates) : misspeltShare(region, rates, indels[leader - 1]);
  const stutter = Math.min(0.5, wrongShare(leader) + misspelt);
  return { stutter, doubt: VARIANT_DOUBT, referenceDoubt: LENGTH_DOUBT };
}

/**
 * Collects the votes on a base. A read that lacks it mostly has a run too short, which the vote on
 * gaps settles; so those reads are left out, unless they are the most.
 */
export function weighBases(
  rates: ErrorRates,
  ballot: Ballot,
  pos: number,
  depth: number,
): Weighing {
  ballot.castBases(pos, false);
  if (2 * ballot.count < depth) ballot.castBases(pos);
  return { stutter: noiseOf(rates), doubt: VARIANT_DOUBT };
}

/** Whether an allele's reads are those of one strand, or nearly. */
function isOneSided(rates: ErrorRates, ballot: Ballot, allele: number): boolean {
  const depths = [0, 1].map((strand) => depthOn(ballot, strand));
  if (depths.includes(0)) return rates.hasBothStrands;
  const shares = depths.map((depth, strand) => votesOn(ballot, strand, allele) / depth);
  return Math.min(...shares) < MIN_STRAND_RATIO * Math.max(...shares);
}

/** An allele that only one strand shows is that strand's error, as at a methylated site. */
export function withBothStrands(rates: ErrorRates, ballot: Ballot, verdict: Verdict): Verdict {
  let { genotype } = verdict;
  for (const call of verdict.calls) {
    // An allele that only some reads should have may well miss a strand by chance.
    const isWhole = call.filter === 'PASS' && ['1', '1/1'].includes(call.genotype);
    const isBiased = isWhole
      ? isOneSided(rates, ballot, call.allele)
      : ['PASS', 'Mixed'].includes(call.filter) && isStrandBiased(ballot, call.allele);
    if (!isBiased) continue;
    call.filter = 'StrandBias';
    if (genotype.includes(call.allele)) genotype = [];
  }
  const isError = verdict.calls.some(({ filter }) => filter === 'StrandBias');
  return { ...verdict, genotype, mixture: isError ? undefined : verdict.mixture };
}

/** Whether an allele has far more of each strand's votes than the share that errors are expected to take. */
function isAboveNoise(rates: ErrorRates, ballot: Ballot, allele: number, share: number): boolean {
  const isShown = (strand: number): boolean => {
    const depth = depthOn(ballot, strand);
    if (depth === 0) return !rates.hasBothStrands;
    return votesOn(ballot, strand, allele) > DISSENT.factor * share * depth;
  };
  return noiseOf(rates) <= MAX_TELLING_NOISE && isShown(0) && isShown(1);
}

/** An error that recurs at one site would, in enough reads, pass for a minor allele. */
export function doubtMinorAlleles(
  rates: ErrorRates,
  ballot: Ballot,
  site: Site,
  { calls }: Verdict,
): void {
  for (const call of calls) {
    const isMinor = call.filter === 'PASS' && ['0', '.'].includes(call.genotype);
    if (isMinor && !isAboveNoise(rates, ballot, call.allele, site.stutter)) call.filter = 'LowQual';
  }
}

/** The votes for the second commonest base, if on each strand they are more than noise. */
export function dissentOf(rates: ErrorRates, ballot: Ballot): number {
  const { reads, isConfident } = ballot;
  const second = [0, 1, 2, 3].sort((a, b) => reads[b] - reads[a])[1];
  if (!isConfident || reads[second] < DISSENT.reads) return 0;
  const isReal =
    isAboveNoise(rates, ballot, second, noiseOf(rates)) && !isStrandBiased(ballot, second);
  return isReal ? reads[second] : 0;
}
