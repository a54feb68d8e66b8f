import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { LowCoverage } from './low-coverage.js';

/** The share of a deletion's bases that must have no confident reads. */
const MIN_DELETED_SHARE = 0.8;
/** Reads reach this far into a deletion, where its ends are alike by chance. */
const OVERHANG = 15;

/** Positions [from, to) of one contig. If `to` is the smaller, they run across the origin. */
export function piecesOf(genome: Genome, from: number, to: number): Stretch[] {
  if (from <= to) return [[from, to]];
  const contig = genome.contigAt(to);
  const pieces: Stretch[] = [
    [from, genome.ends[contig]],
    [genome.starts[contig], to],
  ];
  return pieces.filter(([start, end]) => start < end);
}

export function lengthOf(pieces: Stretch[]): number {
  return pieces.reduce((sum, [from, to]) => sum + to - from, 0);
}

/** Whether any of some stretches comes within `margin` bases of any of some others. */
export function touch(a: Stretch[], b: Stretch[], margin: number): boolean {
  return a.some(([from, to]) =>
    b.some(([start, end]) => from <= end + margin && start <= to + margin),
  );
}

/** Where a whole sample has next to no reads. Stretches may run across the origin of a circle. */
export class Gaps {
  readonly uncovered: Stretches;
  readonly repeatOnly: Stretches;

  constructor(
    private readonly genome: Genome,
    regions: LowCoverage[],
  ) {
    this.uncovered = Stretches.of(regions.flatMap(({ uncovered }) => uncovered));
    this.repeatOnly = Stretches.of(regions.flatMap(({ repeatOnly }) => repeatOnly));
  }

  uncoveredBases(from: number, to: number): number {
    return this.count(this.uncovered, from, to);
  }

  confidentBases(from: number, to: number): number {
    return lengthOf(piecesOf(this.genome, from, to)) - this.count(this.repeatOnly, from, to);
  }

  /** Whether the sample may lack a stretch. That holds of a repeat too. */
  isVacant(from: number, to: number): boolean {
    const length = lengthOf(piecesOf(this.genome, from, to));
    const needed = MIN_DELETED_SHARE * (length - OVERHANG);
    return length > 0 && this.count(this.repeatOnly, from, to) >= needed;
  }

  /** The whole stretch with no confident reads that holds a position; empty if it has some. */
  vacancyAt(position: number): Stretch {
    const { edges } = this.repeatOnly;
    const next = lowerBound(edges, position + 1);
    return next % 2 === 1 ? [edges[next - 1], edges[next]] : [position, position];
  }

  private count(stretches: Stretches, from: number, to: number): number {
    return lengthOf(piecesOf(this.genome, from, to).flatMap((piece) => stretches.within(...piece)));
  }
}
