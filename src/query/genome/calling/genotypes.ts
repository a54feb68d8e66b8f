import type { Filter } from '../../../formats/vcf-filters.js';
import type { CallingRules } from '../records/calling-options.js';
import type { Ballot } from './ballot.js';
import { type AlleleCall, MAX_QUAL, NO_CALL, type Site, type Verdict } from './verdict.js';

const MAX_GENOTYPE_QUALITY = 99;

interface Genotype {
  /** Indexes into the site's alleles, the lesser first. */
  pair: [number, number];
  /** Phred-scaled: the likelihood, and that with the prior. */
  cost: number;
  total: number;
}

/** The Phred-scaled chance of the votes for these alleles, if the sample has `first` and `second`. */
function genotypeCost(
  ballot: Ballot,
  alleles: number[],
  first: number,
  second: number,
  errorShare: number,
): number {
  let logChance = 0;
  for (let vote = 0; vote < ballot.count; vote++) {
    const allele = ballot.alleleOf(vote);
    if (!alleles.includes(allele)) continue;
    const error = 10 ** (-ballot.weightOf(vote) / 10);
    const copies = +(allele === first) + +(allele === second);
    logChance += Math.log10((copies * (1 - error) + (2 - copies) * error * errorShare) / 2);
  }
  return -10 * logChance;
}

/** In VCF's order: 0/0, 0/1, 1/1, 0/2 and so on. */
function listGenotypes(ballot: Ballot, alleles: number[], { errorShare, prior }: Site): Genotype[] {
  return alleles.flatMap((second, j) =>
    alleles.slice(0, j + 1).map((first, i): Genotype => {
      const cost = genotypeCost(ballot, alleles, first, second, errorShare);
      const chance = j === 0 ? 1 : i === 0 ? prior : i === j ? prior / 2 : prior ** 2;
      return { pair: [i, j], cost, total: cost - 10 * Math.log10(chance) };
    }),
  );
}

/** The Phred-scaled chance of some genotypes, of all. */
function phredShare(some: Genotype[], all: Genotype[]): number {
  const phredSum = (genotypes: Genotype[]): number => {
    const least = Math.min(...genotypes.map(({ total }) => total));
    return (
      least -
      10 * Math.log10(genotypes.reduce((sum, { total }) => sum + 10 ** ((least - total) / 10), 0))
    );
  };
  return Math.round(phredSum(some) - phredSum(all));
}

function likeliest(genotypes: Genotype[]): Genotype {
  return genotypes.reduce((best, genotype) => (genotype.total < best.total ? genotype : best));
}

/**
 * Settles a diploid site: the genotype of greatest posterior wins. A variant's quality is the
 * chance that the sample has only the reference allele.
 */
export function voteByGenotype(ballot: Ballot, site: Site, rules: CallingRules): Verdict {
  const { reference, named } = site;
  const seen = ballot.reads
    .slice(0, named)
    .flatMap((reads, allele) =>
      allele !== reference && reads >= Math.min(2, rules.minDepth) ? allele : [],
    );
  const candidates = [
    reference,
    ...seen.sort((a, b) => ballot.weight[b] - ballot.weight[a]).slice(0, 3),
  ];
  const alleles = [
    reference,
    ...new Set(
      likeliest(listGenotypes(ballot, candidates, site))
        .pair.filter((i) => i > 0)
        .map((i) => candidates[i]),
    ),
  ];
  const ad = alleles.map((allele) => ballot.reads[allele] ?? 0);
  const enough = ad.reduce((sum, reads) => sum + reads) >= rules.minDepth;
  if (alleles.length === 1)
    return {
      genotype: enough && ballot.isConfident && reference !== NO_CALL ? [reference] : [],
      calls: [],
    };

  const genotypes = listGenotypes(ballot, alleles, site);
  const best = likeliest(
    genotypes.filter(
      ({ pair }) => pair[1] === alleles.length - 1 && (alleles.length === 2 || pair[0] === 1),
    ),
  );
  const quality = Math.min(MAX_QUAL, phredShare(genotypes.slice(0, 1), genotypes));
  const inside = alleles.slice(1).every((allele) => ballot.inside[allele]);
  let filter: Filter = inside ? 'PASS' : 'ReadEnd';
  if (quality < rules.minQuality) filter = 'LowQual';
  if (!ballot.isConfident) filter = 'LowMapQ';
  if (!enough) filter = 'LowDepth';
  const minCost = Math.min(...genotypes.map(({ cost }) => cost));
  const fields = {
    ad: ad.join(),
    pl: genotypes.map(({ cost }) => Math.min(MAX_QUAL, Math.round(cost - minCost))).join(),
    gq: Math.min(
      MAX_GENOTYPE_QUALITY,
      phredShare(
        genotypes.filter((each) => each !== best),
        genotypes,
      ),
    ),
  };
  const calls = alleles.slice(1).map((allele, i): AlleleCall => ({
    allele,
    quality,
    filter,
    genotype: best.pair.join('/'),
    site: { ...fields, allele: i + 1 },
  }));
  const genotype = [...new Set(best.pair.map((i) => alleles[i]))].filter(
    (allele) => allele !== NO_CALL,
  );
  return { genotype: filter === 'PASS' ? genotype : [], calls };
}
