// Holds a ballot wherever reads disagree with the reference.
import { decodeBases, iupacCode, KNOWN, LETTERS } from '../../../seq/bases.js';
import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import { DELETIONS } from '../records/alleles.js';
import { collectIndels, commonest, type Indel, slippage } from '../records/indels.js';
import type { Region } from '../records/region.js';
import { Ballot, GAP_QUALITY } from './ballot.js';
import { voteByGenotype } from './genotypes.js';
import { voteByMajority } from './majority.js';
import { type AlleleCall, NO_CALL, type Site, type Verdict } from './verdict.js';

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
}

/** A minority this small bears on no call, whatever the qualities. */
const NEGLIGIBLE_SHARE = 0.08;
/** A base has a ballot if more than this share of votes is against the reference. */
const MAX_UNDISPUTED_SHARE = 0.2;
const HETEROZYGOSITY = 0.001;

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

  constructor(private readonly region: Region) {
    const { minFraction = 1, minAgreement } = region.rules;
    this.ballot = new Ballot(region);
    this.maxDissent = Math.min(MAX_UNDISPUTED_SHARE, 1 - minAgreement);
    // A hair less, since 0.07 * 100 is more than 7 in floating point.
    this.minShare = Math.min(NEGLIGIBLE_SHARE, minFraction, this.maxDissent) - 1e-9;
  }

  /** The indels anchored in [from, to), apart from those inside a deletion that is called. */
  callGaps(from: number, to: number): GapCall[] {
    const { region } = this;
    const calls: GapCall[] = [];
    let deletedUpTo = -1;
    for (const indels of groupByAnchor(collectIndels(region, Math.min(2, region.rules.minDepth)))) {
      const { anchor } = indels[0];
      const minReads = (this.minShare / 2) * region.kernel.exports.confidentDepthAt(anchor);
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
    ballot.castBases(pos);
    // A deletion is called whole, at its anchor. If deleted bases lead here, that call failed.
    const { genotype, mixture, calls } = this.settle({
      reference,
      named: DELETIONS,
      errorShare: 1 / 3,
      stutter: 0,
      prior: HETEROZYGOSITY,
      tests: 3 * region.genome.length,
    });
    const hasCode = region.rules.iupac && mixture && mixture.length > 1;
    const alleles = hasCode && !mixture.includes(DELETIONS) ? mixture : genotype;
    const ref = region.letters(pos, 1);
    return {
      pos,
      depth: ballot.isConfident ? ballot.count : 0,
      dissent: this.dissent(DELETIONS),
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
    ballot.castGaps(indels);
    const { genotype, calls } = this.settle({
      reference: 0,
      named: indels.length + 1,
      errorShare: 1,
      // A repeat can slip either way.
      stutter: 2 * 10 ** ((slips - GAP_QUALITY) / 10),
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
      dissent: this.dissent(indels.length + 1),
      variants,
      isDecided: genotype.length > 0,
      // Only a homozygous indel changes the consensus.
      indel: genotype.includes(0) ? undefined : indels[genotype[0] - 1],
    };
  }

  private settle(site: Site): Verdict {
    const { rules, mixture } = this.region;
    return rules.ploidy === 1
      ? voteByMajority(this.ballot, site, rules, mixture)
      : voteByGenotype(this.ballot, site, rules);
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
