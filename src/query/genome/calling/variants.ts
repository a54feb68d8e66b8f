import { decodeBases, iupacCode, KNOWN, LETTERS } from '../../../seq/bases.js';
import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import { DELETIONS } from '../records/alleles.js';
import { Ballot } from './ballot.js';
import { voteByGenotype } from './genotypes.js';
import { collectIndels, commonest, type Indel, slippage } from '../records/indels.js';
import {
  type AlleleCall,
  NO_CALL,
  type Site,
  type Verdict,
  type VoteRules,
  voteByMajority,
} from './majority.js';
import type { Region } from '../records/region.js';

/** The consensus at a place where it took a vote to find it. */
export interface Decision {
  /** A base, an IUPAC code for two, `-` for a deleted one, or N. */
  base: string;
  /** The alleles of the pileup that it stands for. */
  alleles: number[];
  /** Bases inserted after this one. */
  insertion?: string;
}

/** A minority this small cannot outweigh the rest, whatever the qualities. */
const HOPELESS_SHARE = 0.08;
const HETEROZYGOSITY = 0.001;

/** Holds a vote wherever reads disagree with the reference. */
export class VariantCaller {
  readonly variants: Variant[] = [];
  readonly decisions = new Map<number, Decision>();
  private readonly ballot: Ballot;
  private readonly leastShare: number;
  private readonly leastReads: number;

  constructor(
    private readonly region: Region,
    private readonly rules: VoteRules,
  ) {
    this.ballot = new Ballot(region);
    // A hair less, since 0.07 * 100 is more than 7 in floating point.
    this.leastShare = Math.min(HOPELESS_SHARE, rules.minFraction ?? 1) - 1e-9;
    this.leastReads = Math.min(2, rules.minDepth);
  }

  call(): void {
    const { region } = this;
    const insertions = this.callIndels();
    for (const [from, to] of region.targets) {
      for (
        let place = this.nextDisputed(from, to);
        place < to;
        place = this.nextDisputed(place + 1, to)
      ) {
        if (!this.decisions.has(place)) this.callBase(place);
      }
    }
    for (const [place, insertion] of insertions) {
      const base = region.depthAt(place) >= this.rules.minDepth ? region.letters(place, 1) : 'N';
      this.decisions.set(place, { base, alleles: [], ...this.decisions.get(place), insertion });
    }
    this.variants.sort((a, b) => a.position - b.position);
  }

  private nextDisputed(from: number, to: number): number {
    const leastVotes = this.rules.minFraction === undefined ? 3 : 2;
    return this.region.kernel.exports.nextDisputed(from, to, this.leastShare, leastVotes);
  }

  private callBase(place: number): void {
    const { region, ballot } = this;
    const reference = region.reference[place] < KNOWN ? NO_CALL : region.reference[place] & 3;
    ballot.castBases(place);
    // Deletions are called whole, at their anchors. One that leads here failed there.
    const { genotype, calls } = this.settle({
      reference,
      named: DELETIONS,
      errorShare: 1 / 3,
      prior: HETEROZYGOSITY,
      tests: 3 * region.genome.length,
    });
    this.decisions.set(place, { base: iupacCode(genotype), alleles: genotype });
    for (const call of calls)
      this.report(place, region.letters(place, 1), LETTERS[call.allele], reference, call);
  }

  private settle(site: Site): Verdict {
    return (this.rules.ploidy === 1 ? voteByMajority : voteByGenotype)(
      this.ballot,
      site,
      this.rules,
    );
  }

  /** Marks deleted places, and returns the inserted bases by anchor. */
  private callIndels(): Map<number, string> {
    const { region, ballot, decisions } = this;
    const insertions = new Map<number, string>();
    for (const indels of groupByAnchor(collectIndels(region, this.leastReads))) {
      const { anchor } = indels[0];
      const frequent = indels.some(
        (indel) => indel.reads >= (this.leastShare / 2) * region.depthAt(anchor),
      );
      const reach = 1 - Math.min(0, ...indels.map(({ length }) => length));
      if (!frequent || decisions.has(anchor) || !region.touchesTarget(anchor, anchor + reach))
        continue;
      ballot.castGaps(indels);
      const { genotype, calls } = this.settle({
        reference: 0,
        named: indels.length + 1,
        errorShare: 1,
        // Repeats that slip in the sequencer slip in the germ line too.
        prior: HETEROZYGOSITY * 10 ** (slippage(commonest(indels)) / 20),
        tests: region.genome.length,
      });
      for (const call of calls) {
        const { length, inserted } = indels[call.allele - 1];
        const ref = region.letters(anchor, 1 - Math.min(0, length));
        this.report(anchor, ref, ref[0] + decodeBases(inserted), 0, call);
      }
      // The consensus takes an indel only if the sample has no chromosome without one.
      if (genotype.length === 0 || genotype.includes(0)) continue;
      const { length, inserted } = indels[genotype[0] - 1];
      if (length > 0) insertions.set(anchor, decodeBases(inserted));
      for (let gone = 1; gone <= -length; gone++)
        decisions.set(anchor + gone, { base: '-', alleles: [DELETIONS] });
    }
    return insertions;
  }

  private report(
    place: number,
    ref: string,
    alt: string,
    reference: number,
    { allele, ...call }: AlleleCall,
  ): void {
    const { region, ballot } = this;
    if (place < region.from || place >= region.to) return;
    const counts = {
      depth: ballot.count,
      refReads: ballot.reads[reference] ?? 0,
      altReads: ballot.reads[allele],
    };
    this.variants.push({ position: region.origin + place, ref, alt, ...counts, ...call });
  }
}

function groupByAnchor(indels: Indel[]): Indel[][] {
  const groups: Indel[][] = [];
  for (const indel of indels) {
    const last = groups.at(-1);
    if (last?.[0].anchor === indel.anchor) last.push(indel);
    else groups.push([indel]);
  }
  return groups;
}
