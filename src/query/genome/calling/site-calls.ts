// Holds a ballot wherever reads disagree with the reference.
import { decodeBases, iupacCode, KNOWN, LETTERS } from '../../../seq/bases.js';
import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import { DELETIONS } from '../records/alleles.js';
import { collectIndels, commonest, type Indel, slippage } from '../records/indels.js';
import type { Region } from '../records/region.js';
import { Ballot, GAP_QUALITY } from './ballot.js';
import { withoutDisplaced } from './displaced-gaps.js';
import { voteByGenotype } from './genotypes.js';
import {
  dissentOf,
  doubtMinorAlleles,
  noiseOf,
  weighBases,
  weighGaps,
  withBothStrands,
} from './long-votes.js';
import { voteByMajority } from './majority.js';
import { type AlleleCall, NO_CALL, type Site, type Verdict, type Weighing } from './verdict.js';

/** One ballot's result. */
export interface SiteCall {
  /** The position of a base, or the anchor of an indel. */
  pos: number;
  /** Votes of confident reads: all, and those of good quality for the second allele. */
  depth: number;
  dissent: number;
  variants: Variant[];
  /** False if the consensus has no single answer here. */
  isDecided: boolean;
}

export interface BaseCall extends SiteCall {
  /** A base, an IUPAC code or N, and the alleles of the pileup that it stands for. */
  base: string;
  alleles: number[];
}

export interface GapCall extends SiteCall {
  /** The indel that the consensus takes. */
  indel?: Indel;
  /** The one that most reads have. */
  commonest: Indel;
}

/** A minority this small bears on no call, whatever the qualities. */
const NEGLIGIBLE_SHARE = 0.08;
/** A base has a ballot if more than this share of votes is against the reference. */
const MAX_UNDISPUTED_SHARE = 0.2;
const HETEROZYGOSITY = 0.001;
/** Long reads have so many gaps that a site has a ballot only if this share of them agree on one. */
const LONG_GAP_SHARE = 0.18;
/** And a gap is an allele of its own with this much of that share. */
const ALLELE_SHARE = 0.4;

function groupByAnchor(indels: Indel[]): Indel[][] {
  const groups: Indel[][] = [];
  for (const indel of indels) {
    const last = groups.at(-1);
    if (last?.[0].anchor === indel.anchor) last.push(indel);
    else groups.push([indel]);
  }
  return groups;
}

export class SiteCaller {
  private readonly ballot: Ballot;
  private readonly maxDissent: number;
  private readonly minShare: number;
  private readonly minGapShare: number;

  constructor(private readonly region: Region) {
    const { minFraction = 1, minAgreement } = region.rules;
    this.ballot = new Ballot(region);
    const noise = region.errorRates ? noiseOf(region.errorRates) : 0;
    const allowed = Math.min(MAX_UNDISPUTED_SHARE, 1 - minAgreement);
    this.maxDissent = allowed + noise;
    // A hair less, since 0.07 * 100 is more than 7 in floating point.
    this.minShare = Math.min(NEGLIGIBLE_SHARE + noise, minFraction, this.maxDissent) - 1e-9;
    this.minGapShare = region.errorRates
      ? Math.min(LONG_GAP_SHARE + noise / 2, minFraction, this.maxDissent)
      : this.minShare / 2;
  }

  /** The indels anchored in [from, to), apart from those inside a deletion that is called. */
  callGaps(from: number, to: number): GapCall[] {
    const { region } = this;
    const calls: GapCall[] = [];
    let deletedUpTo = -1;
    const minShare = region.errorRates ? ALLELE_SHARE * this.minGapShare : 0;
    const seen = collectIndels(region, Math.min(2, region.rules.minDepth), { minShare });
    for (const indels of groupByAnchor(region.errorRates ? withoutDisplaced(region, seen) : seen)) {
      const { anchor } = indels[0];
      const minReads = this.minGapShare * region.kernel.exports.confidentDepthAt(anchor);
      if (anchor < from || anchor >= to || anchor <= deletedUpTo) continue;
      if (indels.every(({ reads }) => reads < minReads)) continue;
      const call = this.callGap(indels);
      calls.push(call);
      if (call.indel) deletedUpTo = anchor - call.indel.length;
    }
    return calls;
  }

  /** Adds to `calls` the disputed bases in [from, to) that are not `deleted`. */
  callBases(from: number, to: number, deleted: Set<number>, calls: BaseCall[]): void {
    const { kernel, rules } = this.region;
    const minVotes = rules.minFraction === undefined ? 3 : 2;
    const next = (pos: number): number =>
      kernel.exports.nextDisputed(pos, to, this.minShare, minVotes, Math.max(0, this.maxDissent));
    for (let pos = next(from); pos < to; pos = next(pos + 1))
      if (!deleted.has(pos)) calls.push(this.callBase(pos));
  }

  private callBase(pos: number): BaseCall {
    const { region, ballot } = this;
    const reference = region.reference[pos] < KNOWN ? NO_CALL : region.reference[pos] & 3;
    const { errorRates } = region;
    const weighing = errorRates
      ? weighBases(errorRates, ballot, pos, region.kernel.exports.confidentDepthAt(pos))
      : this.weighPlainBases(pos);
    // A deletion is called whole, at its anchor. If deleted bases lead here, that call failed.
    const { genotype, mixture, calls } = this.settle({
      reference,
      named: DELETIONS,
      errorShare: 1 / 3,
      ...weighing,
      prior: HETEROZYGOSITY,
      tests: 3 * region.genome.length,
    });
    const hasCode = region.rules.iupac && mixture && mixture.length > 1;
    const alleles = hasCode && !mixture.includes(DELETIONS) ? mixture : genotype;
    const ref = region.letters(pos, 1);
    return {
      pos,
      depth: ballot.isConfident ? ballot.count : 0,
      dissent: errorRates ? dissentOf(errorRates, ballot) : this.dissent(DELETIONS),
      variants: calls.map((call) => this.variant(pos, ref, LETTERS[call.allele], reference, call)),
      isDecided: genotype.length > 0,
      base: iupacCode(alleles),
      alleles,
    };
  }

  private callGap(indels: Indel[]): GapCall {
    const { region, ballot } = this;
    const { anchor } = indels[0];
    const slips = slippage(commonest(indels));
    const { errorRates } = region;
    const weighing = errorRates
      ? weighGaps(region, errorRates, ballot, indels)
      : this.weighPlainGaps(indels, slips);
    const { genotype, calls } = this.settle({
      reference: 0,
      named: indels.length + 1,
      errorShare: 1,
      ...weighing,
      // Repeats that slip in the sequencer slip in the germ line too.
      prior: HETEROZYGOSITY * 10 ** (slips / 20),
      tests: region.genome.length,
    });
    const variants = calls.map((call) => {
      const { length, inserted } = indels[call.allele - 1];
      const ref = region.letters(anchor, 1 - Math.min(0, length));
      return this.variant(anchor, ref, ref[0] + decodeBases(inserted), 0, call);
    });
    return {
      pos: anchor,
      depth: ballot.isConfident ? ballot.count : 0,
      dissent: errorRates ? 0 : this.dissent(indels.length + 1),
      variants,
      isDecided: genotype.length > 0,
      commonest: commonest(indels),
      // Only a homozygous indel changes the consensus.
      indel: genotype.includes(0) ? undefined : indels[genotype[0] - 1],
    };
  }

  private weighPlainBases(pos: number): Weighing {
    this.ballot.castBases(pos);
    return { stutter: 0 };
  }

  /** A contig's assembler has already weighed its reads' slips. */
  private weighPlainGaps(indels: Indel[], slips: number): Weighing {
    const quality = GAP_QUALITY - (this.region.readType === 'assembly' ? 0 : slips);
    this.ballot.castGaps(indels, quality);
    // A repeat can slip either way.
    return { stutter: 2 * 10 ** (-quality / 10) };
  }

  private settle(site: Site): Verdict {
    const { rules, mixture, errorRates } = this.region;
    const verdict =
      rules.ploidy === 1
        ? voteByMajority(this.ballot, site, rules, mixture)
        : voteByGenotype(this.ballot, site, rules);
    if (!errorRates) return verdict;
    const checked = withBothStrands(errorRates, this.ballot, verdict);
    doubtMinorAlleles(errorRates, this.ballot, site, checked);
    return checked;
  }

  private dissent(named: number): number {
    const { ballot } = this;
    const dissent = ballot.isConfident ? ballot.dissent(named) : 0;
    // One vote against all the others is no dissent.
    return dissent === 1 && ballot.reads.includes(ballot.count - 1) ? 0 : dissent;
  }

  private variant(
    pos: number,
    ref: string,
    alt: string,
    reference: number,
    { allele, quality, genotype, filter, site }: AlleleCall,
  ): Variant {
    const { count, reads, reverse, mapq } = this.ballot;
    const variant = {
      position: this.region.origin + pos,
      ref,
      alt,
      depth: count,
      refReads: reads[reference] ?? 0,
      altReads: reads[allele],
      refReverse: reverse[reference] ?? 0,
      altReverse: reverse[allele],
      mapq: Math.round(mapq[allele] / reads[allele]),
      quality,
      genotype,
      filter,
    };
    return site ? Object.assign(variant, site) : variant;
  }
}
