import { REVERSE } from '../../formats/sam/sam-flags.js';
import { commonest, gapsOf, type Indel, insertedBases, nearestIndel, slippage } from './indels.js';
import { DELETIONS, LEAST_BASE_QUALITY } from './pileup.js';
import { ABSENT, DELETED, type Region } from './region.js';

/** No read is trusted beyond this: errors from PCR and mapping are not in its base qualities. */
const MOST_WEIGHT = 30;
/** A read with tied places is still right about one time in two. */
const TIED_WEIGHT = 3;
/** The quality of a gap, or of its absence, outside repeats. */
const GAP_QUALITY = 40;

/** Bases at each end of an alignment in which a mismatch is cheaper than a clip. */
const READ_END = 5;

/** The votes at one site, a read at a time. */
export class Ballot {
  count = 0;
  /** Each vote's allele; the Phred-scaled chance that it is wrong; and its strand. */
  readonly alleles: number[] = [];
  readonly weights: number[] = [];
  readonly strands: number[] = [];
  /** By allele: its votes, and the sum of their weights. */
  reads: number[] = [];
  weight: number[] = [];
  /** By allele: whether any of its votes comes from well inside a read. */
  inside: boolean[] = [];

  /** The alleles are A, C, G, T and DELETIONS. */
  castBases(region: Region, place: number): void {
    const { records } = region;
    this.open(DELETIONS + 1);
    for (
      let read = region.firstFrom(place - region.reach), end = region.firstFrom(place + 1);
      read < end;
      read++
    ) {
      const offset = region.offsetAt(read, place);
      if (offset === ABSENT) continue;
      const record = region.reads[read];
      const base = offset === DELETED ? 0 : records.bytes[records.basesAt(record) + offset];
      if (offset === DELETED) this.cast(region, record, DELETIONS, MOST_WEIGHT);
      else if (base >> 2 >= LEAST_BASE_QUALITY)
        this.cast(region, record, base & 3, base >> 2, isInside(region, read, place));
    }
  }

  /**
   * Allele 0 is no gap, allele `i + 1` is `indels[i]`, and the last is any other gap. The indels
   * share an anchor. A read that stops inside the repeat would look the same with a gap or
   * without, so it has no vote.
   */
  castGaps(region: Region, indels: Indel[]): void {
    const { records } = region;
    const { anchor } = indels[0];
    const leader = commonest(indels);
    const lastNeeded = leader.tractEnd + 1 + Math.max(0, leader.length);
    const quality = GAP_QUALITY - slippage(leader);
    this.open(indels.length + 2);
    for (
      let read = region.firstFrom(anchor - region.reach), end = region.firstFrom(anchor + 1);
      read < end;
      read++
    ) {
      const offset = region.offsetAt(read, anchor);
      if (offset === ABSENT) continue;
      const record = region.reads[read];
      const gap =
        records.opCount(record) < 3
          ? undefined
          : gapsOf(region, record).find((each) => each.anchor === anchor);
      const known = gap ? nearestIndel(indels, gap, insertedBases(region, record, gap)) : -1;
      if (known >= 0) this.cast(region, record, known + 1, quality);
      else if (gap || offset === DELETED) this.cast(region, record, indels.length + 1, quality);
      else if (region.starts[read] + records.span(record) > lastNeeded)
        this.cast(region, record, 0, quality);
    }
  }

  private open(alleles: number): void {
    this.count = 0;
    this.inside = new Array<boolean>(alleles).fill(false);
    this.reads = new Array<number>(alleles).fill(0);
    this.weight = new Array<number>(alleles).fill(0);
  }

  private cast(
    { records }: Region,
    record: number,
    allele: number,
    quality: number,
    inside = true,
  ): void {
    const weight = Math.min(quality, MOST_WEIGHT, TIED_WEIGHT + records.quality(record));
    this.alleles[this.count] = allele;
    this.weights[this.count] = weight;
    this.strands[this.count++] = records.flags(record) & REVERSE ? 1 : 0;
    this.inside[allele] ||= inside;
    this.reads[allele]++;
    this.weight[allele] += weight;
  }
}

/** Just past a junction or an unseen gap, every read that ends there shows the same false base. */
function isInside(
  { genome, origin, records, reads, starts }: Region,
  read: number,
  place: number,
): boolean {
  if (
    place - starts[read] >= READ_END &&
    starts[read] + records.span(reads[read]) - place > READ_END
  )
    return true;
  const position = origin + place;
  const contig = genome.contigAt(position);
  return position - genome.starts[contig] < READ_END || genome.ends[contig] - position <= READ_END;
}
