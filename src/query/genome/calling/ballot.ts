import { TOTAL, VOTE } from '../../../kernel/bindings.js';
import { MAX_QUALITY, phred } from '../../../seq/bases.js';
import { DELETIONS } from '../records/alleles.js';
import { commonest, type Indel, slippage, storeIndels } from '../records/indels.js';
import type { Region } from '../records/region.js';
import { displacement } from './displaced-gaps.js';

/** The quality of a gap, or of its absence, outside repeats. */
export const GAP_QUALITY = 40;
/** Of a strand's substitutions, one base takes about one in so many. */
const SPECIFIC_ERRORS = 2;
const VOTE_WORDS = VOTE.bytes / 4;
const TOTAL_WORDS = TOTAL.bytes / 4;

/** The votes at one site after another of a region. Each site overwrites the arrays. */
export class Ballot {
  count = 0;
  /** False if too few reads reach `minMapq`, so that the votes are those of all reads. */
  isConfident = true;
  /** By allele: its votes, and the sum of their weights. */
  readonly reads: number[] = [];
  readonly weight: number[] = [];
  /** By allele: its votes on the reverse strand, and the sum of its reads' mapping qualities. */
  readonly reverse: number[] = [];
  readonly mapq: number[] = [];
  /** By allele: whether any of its votes comes from well inside a read. */
  readonly inside: boolean[] = [];
  /** Where the kernel's words have the votes and the totals. */
  private readonly votes: number;
  private readonly totals: number;

  constructor(private readonly region: Region) {
    const { kernel } = region;
    // At one site a read has one vote, and at most an insertion and a deletion.
    const votes = kernel.allocate(VOTE.bytes * region.reads.length);
    const totals = kernel.allocate(TOTAL.bytes * (2 * region.reads.length + DELETIONS + 1));
    const [forward, reverse] = region.errorRates?.substitutions.map((rate) =>
      Math.round(phred(rate / SPECIFIC_ERRORS)),
    ) ?? [MAX_QUALITY, MAX_QUALITY];
    kernel.exports.useBallot(votes, totals, forward, reverse);
    [this.votes, this.totals] = [votes >>> 2, totals >>> 2];
  }

  alleleOf(vote: number): number {
    return this.region.kernel.words[this.votes + VOTE_WORDS * vote + VOTE.i32.allele];
  }

  /** The Phred-scaled chance that a vote is wrong. */
  weightOf(vote: number): number {
    return this.region.kernel.words[this.votes + VOTE_WORDS * vote + VOTE.i32.weight];
  }

  strandOf(vote: number): number {
    return this.region.kernel.words[this.votes + VOTE_WORDS * vote + VOTE.i32.strand];
  }

  /** The good votes for the second commonest of the first `named` alleles. */
  dissent(named: number): number {
    return this.region.kernel.exports.dissent(named);
  }

  /** The good votes for all of the first `named` alleles but the commonest. */
  allDissent(named: number): number {
    return this.region.kernel.exports.allDissent(named);
  }

  /** The alleles are A, C, G, T and DELETIONS. */
  castBases(pos: number, withDeletions = true): void {
    this.collect(DELETIONS + 1, (minMapq) =>
      this.region.kernel.exports.castBases(pos, minMapq, withDeletions),
    );
  }

  /**
   * Allele 0 is no gap, allele `i + 1` is `indels[i]`, and the last is any other gap. The indels
   * share an anchor. A read that stops inside the repeat would look the same with a gap or
   * without, so it has no vote.
   */
  castGaps(indels: Indel[], quality = GAP_QUALITY - slippage(commonest(indels))): void {
    const { kernel } = this.region;
    const leader = commonest(indels);
    const lastNeeded = leader.tractEnd + 1 + Math.max(0, leader.length);
    const distance = this.region.errorRates ? displacement(leader) : 0;
    kernel.withTemporaryMemory(() => {
      const list = storeIndels(kernel, indels);
      this.collect(indels.length + 2, (minMapq) =>
        kernel.exports.castGaps(
          list,
          indels.length,
          lastNeeded,
          quality,
          minMapq,
          indels.indexOf(leader),
          distance,
        ),
      );
    });
  }

  private collect(alleles: number, cast: (minMapq: number) => number): void {
    const { minMapq, minDepth } = this.region.rules;
    const confident = cast(minMapq);
    this.count = confident >= minDepth ? confident : cast(0);
    this.isConfident = this.count === confident;
    const { words } = this.region.kernel;
    const { reads, weight, reverse, mapq, inside } = this;
    if (reads.length !== alleles)
      for (const column of [reads, weight, reverse, mapq, inside]) column.length = alleles;
    for (let allele = 0, at = this.totals; allele < alleles; allele++, at += TOTAL_WORDS) {
      reads[allele] = words[at + TOTAL.i32.reads];
      weight[allele] = words[at + TOTAL.i32.weight];
      reverse[allele] = words[at + TOTAL.i32.reverse];
      mapq[allele] = words[at + TOTAL.i32.mapq];
      inside[allele] = words[at + TOTAL.i32.inside] === 1;
    }
  }
}
