import { decodeBases, iupacCode, KNOWN, LETTERS } from '../../../seq/bases.js';
import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import { DELETIONS } from '../records/alleles.js';
import type { CallingRules } from '../records/calling-options.js';
import { Ballot } from './ballot.js';
import { voteByGenotype } from './genotypes.js';
import { collectIndels, commonest, type Indel, slippage } from '../records/indels.js';
import { type AlleleCall, NO_CALL, type Site, type Verdict, voteByMajority } from './majority.js';
import type { Region } from '../records/region.js';

/** The consensus at a position where it took a vote to find it. */
export interface Decision {
  /** A base, an IUPAC code for two, `-` for a deleted one, or N. */
  base: string;
  /** The alleles of the pileup that it stands for. */
  alleles: number[];
  /** Bases inserted after this one. */
  insertion?: string;
}

/** A minority this small cannot outweigh the rest, whatever the qualities. */
const NEGLIGIBLE_SHARE = 0.08;
const HETEROZYGOSITY = 0.001;

/** Holds a vote wherever reads disagree with the reference. */
export class VariantCaller {
  readonly variants: Variant[] = [];
  readonly decisions = new Map<number, Decision>();
  private readonly ballot: Ballot;
  private readonly minShare: number;
  private readonly minReads: number;

  private readonly rules: CallingRules;

  constructor(private readonly region: Region) {
    const rules = (this.rules = region.rules);
    this.ballot = new Ballot(region);
    // A hair less, since 0.07 * 100 is more than 7 in floating point.
    this.minShare = Math.min(NEGLIGIBLE_SHARE, rules.minFraction ?? 1) - 1e-9;
    this.minReads = Math.min(2, rules.minDepth);
  }

  call(): void {
    const { region } = this;
    const insertions = this.callIndels();
    for (const [from, to] of region.targets) {
      for (let pos = this.nextDisputed(from, to); pos < to; pos = this.nextDisputed(pos + 1, to)) {
        if (!this.decisions.has(pos)) this.callBase(pos);
      }
    }
    for (const [pos, insertion] of insertions) {
      const base = region.depthAt(pos) >= this.rules.minDepth ? region.letters(pos, 1) : 'N';
      this.decisions.set(pos, { base, alleles: [], ...this.decisions.get(pos), insertion });
    }
    this.variants.sort((a, b) => a.position - b.position);
  }

  private nextDisputed(from: number, to: number): number {
    const minVotes = this.rules.minFraction === undefined ? 3 : 2;
    return this.region.kernel.exports.nextDisputed(from, to, this.minShare, minVotes);
  }

  private callBase(pos: number): void {
    const { region, ballot } = this;
    const reference = region.reference[pos] < KNOWN ? NO_CALL : region.reference[pos] & 3;
    ballot.castBases(pos);
    // A deletion is called whole, at its anchor. If deleted bases lead here, that call failed.
    const { genotype, calls } = this.settle({
      reference,
      named: DELETIONS,
      errorShare: 1 / 3,
      prior: HETEROZYGOSITY,
      tests: 3 * region.genome.length,
    });
    this.decisions.set(pos, { base: iupacCode(genotype), alleles: genotype });
    for (const call of calls)
      this.report(pos, region.letters(pos, 1), LETTERS[call.allele], reference, call);
  }

  private settle(site: Site): Verdict {
    return (this.rules.ploidy === 1 ? voteByMajority : voteByGenotype)(
      this.ballot,
      site,
      this.rules,
    );
  }

  /** Marks deleted positions, and returns the inserted bases by anchor. */
  private callIndels(): Map<number, string> {
    const { region, ballot, decisions } = this;
    const insertions = new Map<number, string>();
    for (const indels of groupByAnchor(collectIndels(region, this.minReads))) {
      const { anchor } = indels[0];
      const frequent = indels.some(
        (indel) => indel.reads >= (this.minShare / 2) * region.depthAt(anchor),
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
      // Only a homozygous indel changes the consensus.
      if (genotype.length === 0 || genotype.includes(0)) continue;
      const { length, inserted } = indels[genotype[0] - 1];
      if (length > 0) insertions.set(anchor, decodeBases(inserted));
      for (let gone = 1; gone <= -length; gone++)
        decisions.set(anchor + gone, { base: '-', alleles: [DELETIONS] });
    }
    return insertions;
  }

  private report(
    pos: number,
    ref: string,
    alt: string,
    reference: number,
    { allele, site, ...call }: AlleleCall,
  ): void {
    const { region, ballot } = this;
    if (pos < region.from || pos >= region.to) return;
    const counts = {
      depth: ballot.count,
      refReads: ballot.reads[reference] ?? 0,
      altReads: ballot.reads[allele],
    };
    this.variants.push({ position: region.origin + pos, ref, alt, ...counts, ...call, ...site });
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
