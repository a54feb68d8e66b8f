import type { Filter } from '../../../formats/vcf-filters.js';
import type { CallingRules } from '../records/calling-options.js';
import type { Mixture } from '../records/region.js';
import type { Ballot } from './ballot.js';
import { callMinor } from './minor-alleles.js';
import { type AlleleCall, MAX_QUAL, type Site, type Verdict } from './verdict.js';

/** The sites of a mix of strains that may be expected to pass by chance, in the whole genome. */
const CHANCE_PASSES = 0.01;

/** Whether so many of the ballot's votes make the agreement that a call needs. */
function isAgreed(votes: number, { count }: Ballot, site: Site, rules: CallingRules): boolean {
  // A hair less, since 0.7 * 10 may be more than 7 in floating point.
  return votes >= rules.minAgreement * (1 - site.stutter) * count - 1e-9;
}

/** Whether the leader's votes could be the luck of the draw at a site where the strains differ. */
function couldBeMixture(votes: number, count: number, { majorShare, sites }: Mixture): boolean {
  let logChance = votes * Math.log(majorShare) + (count - votes) * Math.log1p(-majorShare);
  for (let i = 0; i < count - votes; i++) logChance += Math.log((count - i) / (i + 1));
  return votes <= majorShare * count || logChance > Math.log(CHANCE_PASSES / sites);
}

function leaderFilter(
  ballot: Ballot,
  leader: number,
  lead: number,
  site: Site,
  rules: CallingRules,
  strains?: Mixture,
): Filter {
  const votes = ballot.reads[leader];
  if (ballot.count < rules.minDepth) return 'LowDepth';
  if (!ballot.isConfident) return 'LowMapQ';
  if (!isAgreed(votes, ballot, site, rules)) return 'Mixed';
  const isSplitMix = strains && strains.majorShare < rules.minAgreement;
  if (isSplitMix && couldBeMixture(votes, ballot.count, strains)) return 'Mixed';
  if (leader === site.reference) return lead > (site.referenceDoubt ?? 0) ? 'PASS' : 'LowQual';
  if (lead < rules.minQuality + (site.doubt ?? 0)) return 'LowQual';
  return ballot.inside[leader] ? 'PASS' : 'ReadEnd';
}

/** The commonest alleles, as many as it takes to agree; and at least two. */
function mixedAlleles(ballot: Ballot, site: Site, rules: CallingRules): number[] {
  const { reads } = ballot;
  const ranked = [...reads.keys()].filter((i) => reads[i] > 0).sort((a, b) => reads[b] - reads[a]);
  let taken = 0;
  for (let votes = 0; taken < ranked.length && !isAgreed(votes, ballot, site, rules);)
    votes += reads[ranked[taken++]];
  return ranked.slice(0, Math.max(2, taken));
}

/**
 * Settles a haploid site: the allele of greatest weight wins if enough reads agree, and its quality
 * is its lead over the next. `strains` is given for a mix of strains.
 */
export function voteByMajority(
  ballot: Ballot,
  site: Site,
  rules: CallingRules,
  strains?: Mixture,
): Verdict {
  const { weight, reads, count } = ballot;
  let leader = 0;
  let nextWeight = 0;
  for (let allele = 1; allele < weight.length; allele++) {
    nextWeight = Math.max(nextWeight, Math.min(weight[allele], weight[leader]));
    if (weight[allele] > weight[leader]) leader = allele;
  }
  const lead = weight[leader] - nextWeight;
  const filter = leaderFilter(ballot, leader, lead, site, rules, strains);
  const isSplit = filter === 'Mixed' || !isAgreed(reads[leader], ballot, site, rules);
  const mixture = isSplit ? mixedAlleles(ballot, site, rules) : [];
  const minReads = Math.min(2, rules.minDepth);
  const calls: AlleleCall[] = [];
  for (let allele = 0; allele < site.named; allele++) {
    if (reads[allele] < minReads || allele === site.reference) continue;
    const frequent = reads[allele] / count >= (rules.minFraction ?? Infinity);
    if (allele === leader && (filter === 'PASS' || !frequent))
      calls.push({ allele, quality: Math.min(MAX_QUAL, lead), genotype: '1', filter });
    // The leader of a mixed site is in the sample, but is neither its call nor a minor allele.
    else if (frequent && allele === leader)
      calls.push({ ...callMinor(ballot, allele, site), genotype: '.' });
    else if (frequent) calls.push(callMinor(ballot, allele, site));
    else if (mixture.includes(allele)) calls.push({ ...callMinor(ballot, allele, site), filter });
  }
  const isCalled = leader === site.reference || calls.some((call) => call.allele === leader);
  return {
    genotype: filter === 'PASS' && isCalled ? [leader] : [],
    mixture: filter === 'Mixed' ? mixture : undefined,
    calls,
  };
}
