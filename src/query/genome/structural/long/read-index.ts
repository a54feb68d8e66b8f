// Finds the long reads that cross a place, or that leave the reference there. A read is its number in the sample's signs.
import type { Genome } from '../../../../seq/genome.js';
import { lowerBound } from '../../../../seq/sorted.js';
import { CROSSING } from '../../records/detours.js';
import type { Side } from '../clips.js';
import { MIN_READS } from '../events.js';
import type { End } from '../pairs.js';
import type { Departure, ReadSigns } from './read-signs.js';

/** Reads leave the reference within this many positions of where a change is. */
export const SCATTER = 50;
/** The reads that an event needs, as a share of those beside it. */
const MIN_SHARE = 0.15;

export type ReadDeparture = Departure & { read: number };

export class ReadIndex {
  /** By boundary. */
  readonly departures: ReadDeparture[];
  readonly minReads: number;
  private readonly byRead: ReadDeparture[][];
  private readonly boundaries: number[];
  private readonly spans: { start: number; end: number; read: number }[] = [];
  private readonly starts: number[];
  /** The furthest end of each span and those before it. */
  private readonly reaches: number[];

  constructor(
    readonly genome: Genome,
    reads: ReadSigns[],
    isAssembly: boolean,
  ) {
    this.minReads = isAssembly ? 1 : MIN_READS;
    this.byRead = reads.map(({ departures }, read) =>
      departures.map((each) => ({ ...each, read })),
    );
    this.departures = this.byRead.flat().sort((a, b) => a.boundary - b.boundary);
    this.boundaries = this.departures.map(({ boundary }) => boundary);
    for (const [read, { spans }] of reads.entries())
      for (let i = 0; i < spans.length; i += 2)
        this.spans.push({ start: spans[i], end: spans[i + 1], read });
    this.spans.sort((a, b) => a.start - b.start);
    this.starts = this.spans.map(({ start }) => start);
    let reach = 0;
    this.reaches = this.spans.map(({ end }) => (reach = Math.max(reach, end)));
  }

  /** The reads that follow the reference through positions [from, to) of a contig, and past both ends. */
  crossing(contig: number, from: number, to = from): number[] {
    const { genome, spans, starts, reaches } = this;
    const { circular, length } = genome.contigs[contig];
    const own = -genome.excessTurns(contig, from - CROSSING);
    const reads = new Set<number>();
    for (const shift of circular ? [own, own + length] : [0]) {
      const [start, end] = [from + shift - CROSSING, to + shift + CROSSING];
      let i = lowerBound(starts, Math.min(start + 1, genome.ends[contig])) - 1;
      for (; reaches[i] >= end && starts[i] >= genome.starts[contig]; i--)
        if (spans[i].end >= end) reads.add(spans[i].read);
    }
    return [...reads];
  }

  /** The departures towards one side, with a boundary from `first` to `last`. */
  within(side: Side, first: number, last: number): ReadDeparture[] {
    const { departures, boundaries } = this;
    return departures
      .slice(lowerBound(boundaries, first), lowerBound(boundaries, last + 1))
      .filter((each) => each.side === side);
  }

  /** The departures at about one end. */
  leaving({ boundary, side }: End): ReadDeparture[] {
    return this.within(side, boundary - SCATTER, boundary + SCATTER);
  }

  /** One read's departures at about one end. */
  departuresOf(read: number, end: End): ReadDeparture[] {
    return this.byRead[read].filter((each) => isNear(each, end));
  }

  contigOf({ boundary, side }: End): number {
    return this.genome.contigAt(side > 0 ? boundary - 1 : boundary);
  }

  /** Whether so many reads are more than the chimeras and the junk among those that come to an end. */
  isEnough(reads: number, end: End, share = MIN_SHARE): boolean {
    const depth = (): number =>
      this.crossing(this.contigOf(end), end.boundary - 2 * CROSSING * end.side).length;
    return reads >= this.minReads && reads >= share * depth();
  }
}

export function isNear(a: End, b: End): boolean {
  return a.side === b.side && Math.abs(a.boundary - b.boundary) <= SCATTER;
}

export function countReads(items: { read: number }[]): number {
  return new Set(items.map(({ read }) => read)).size;
}

/** The value with a share of the others below it. */
export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];
}
