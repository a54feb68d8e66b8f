// Recognises amplicons: their reads end in piles, where those of shotgun data end anywhere.
import type { Genome } from '../../../../seq/genome.js';
import { lowerBound } from '../../../../seq/sorted.js';
import { END_SLACK } from './primer-sites.js';
import type { EndCounts } from './read-ends.js';

/** The reads that share an end, on the signed axis of primer-sites.ts. */
export interface Pile {
  end: number;
  reads: number;
}

export interface AmpliconSigns {
  /** The likely primers, in order. */
  piles: Pile[];
  isWhole: boolean;
  /** The size of the pile that the median read is in, which dropouts do not lower. */
  typicalReads: number;
}

/** A tall pile has this many reads, and this share of those that end within so many bases. */
const TALL = { reads: 10, share: 0.3, bases: 50 };
/** Some copies of a primer lack up to this many of its first bases, and their pile is far lower. */
const RAGGED = { bases: 15, share: 0.2 };
/** Whole amplicons have this many reads in tall piles, and this share of all. */
const WHOLE = { reads: 100, share: 0.75 };
/** Fragmented ones have this many piles that stand out, with this share of the reads. */
const FRAGMENTED = { piles: 8, share: 0.1 };
/** Libraries of long reads are seldom amplified, so the two piles of one amplicon are enough. */
const LONG_PILES = 2;
/** A pile stands out if it is this many times as high as PCR duplicates and chance make the rest. */
const EXCESS = 10;
const MIN_PRIMER_READS = 3;

function readsIn(piles: Pile[]): number {
  return piles.reduce((sum, { reads }) => sum + reads, 0);
}

class Piles {
  readonly all: Pile[];
  private readonly ends: Float64Array;

  constructor(counts: EndCounts) {
    this.ends = Float64Array.from(counts.keys()).sort();
    this.all = Array.from(this.ends, (end) => ({ end, reads: counts.get(end) ?? 0 }));
  }

  /** Those from `before` bases before a pile to `after` bases after it. */
  around({ end }: Pile, before: number, after: number): Pile[] {
    const { all, ends } = this;
    return all.slice(lowerBound(ends, end - before), lowerBound(ends, end + after + 1));
  }

  isTall(pile: Pile): boolean {
    return (
      pile.reads >= TALL.reads &&
      pile.reads >= TALL.share * readsIn(this.around(pile, TALL.bases, TALL.bases))
    );
  }

  isRagged(pile: Pile): boolean {
    return this.around(pile, RAGGED.bases, 1).some(
      ({ reads }) => pile.reads < RAGGED.share * reads,
    );
  }
}

/** The fragments of a linear molecule end with it, primers or no. */
function isContigEnd(genome: Genome, { end }: Pile): boolean {
  const contig = genome.contigAt(end > 0 ? end + END_SLACK : -end - END_SLACK);
  return end <= (end > 0 ? genome.starts[contig] : -genome.ends[contig]) + END_SLACK;
}

function typicalReads(piles: Pile[]): number {
  let left = readsIn(piles) / 2;
  const sorted = piles.toSorted((a, b) => a.reads - b.reads);
  return sorted.find(({ reads }) => (left -= reads) <= 0)?.reads ?? 0;
}

/** Nothing for shotgun data. */
export function recogniseAmplicons(
  genome: Genome,
  counts: EndCounts,
  areLong: boolean,
): AmpliconSigns | undefined {
  if (![...counts.values()].some((reads) => reads >= TALL.reads)) return undefined;
  const piles = new Piles(counts);
  const total = readsIn(piles.all);
  const tall = piles.all.filter((pile) => piles.isTall(pile));
  const piled = new Set(tall.flatMap((pile) => piles.around(pile, END_SLACK, RAGGED.bases)));
  const inner = (some: Iterable<Pile>): Pile[] =>
    [...some].filter((pile) => !isContigEnd(genome, pile));
  const isWhole =
    readsIn([...piled]) >= Math.max(WHOLE.reads, WHOLE.share * total) &&
    readsIn(inner(tall)) >= TALL.share * total;
  const background = Math.max(1, typicalReads(piles.all.filter((pile) => !piled.has(pile))));
  const least = isWhole ? MIN_PRIMER_READS : EXCESS * background;
  const outstanding = inner(tall).filter(({ reads }) => reads >= least);
  const isFragmented =
    outstanding.length >= (areLong ? LONG_PILES : FRAGMENTED.piles) &&
    readsIn(outstanding) >= FRAGMENTED.share * total;
  if (!isWhole && !isFragmented) return undefined;
  // Many long reads stop early, and in a deep sample those make low piles everywhere.
  const primers = piles.all.filter(
    (pile) => ((pile.reads >= least && !areLong) || piles.isTall(pile)) && !piles.isRagged(pile),
  );
  return { piles: primers, isWhole, typicalReads: typicalReads(primers) };
}
