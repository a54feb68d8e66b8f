import { lowerBound } from './sorted.js';

export type Stretch = [start: number, end: number];

/** Disjoint stretches [start, end) of positions, in order. */
export class Stretches {
  /** `edges` has each stretch's start and then its end. */
  constructor(readonly edges: Float64Array) {}

  /** The union of stretches in any order. */
  static of(stretches: Stretch[]): Stretches {
    const edges: number[] = [];
    for (const [start, end] of stretches.toSorted((a, b) => a[0] - b[0])) {
      const last = edges.length - 1;
      if (last > 0 && start <= edges[last]) edges[last] = Math.max(edges[last], end);
      else if (start < end) edges.push(start, end);
    }
    return new Stretches(Float64Array.from(edges));
  }

  /** The union with one more stretch, which must not be empty. */
  plus(start: number, end: number): Stretches {
    const { edges } = this;
    // An odd number of edges before a position puts it within a stretch, whose own edge then stays.
    const [before, after] = [lowerBound(edges, start), lowerBound(edges, end + 1)];
    const added = [...(before % 2 ? [] : [start]), ...(after % 2 ? [] : [end])];
    const union = new Float64Array(before + added.length + edges.length - after);
    union.set(edges.subarray(0, before));
    union.set(added, before);
    union.set(edges.subarray(after), before + added.length);
    return new Stretches(union);
  }

  /** The stretches that overlap [from, to), cut to fit it. */
  within(from: number, to: number): Stretch[] {
    const { edges } = this;
    const found: Stretch[] = [];
    for (let at = lowerBound(edges, from + 1) & ~1; at < edges.length && edges[at] < to; at += 2) {
      found.push([Math.max(from, edges[at]), Math.min(to, edges[at + 1])]);
    }
    return found;
  }

  /** The parts of [from, to) that lie in no stretch. */
  gapsWithin(from: number, to: number): Stretch[] {
    const gaps: Stretch[] = [];
    for (const [start, end] of [...this.within(from, to), [to, to]]) {
      if (from < start) gaps.push([from, start]);
      from = end;
    }
    return gaps;
  }

  /** True if any position of [from, to) lies in a stretch. */
  overlaps(from: number, to: number): boolean {
    return from < to && this.edges[lowerBound(this.edges, from + 1) & ~1] < to;
  }

  basesWithin(from = 0, to = Infinity): number {
    return this.within(from, to).reduce((sum, [start, end]) => sum + end - start, 0);
  }
}
