import { Coverage } from '../../seq/coverage.js';
import { lowerBound } from '../../seq/sorted.js';
import type { Pileup } from '../consensus/pileup.js';
import type { Region } from '../consensus/region.js';
import { CONFIDENT } from '../records.js';

/** Disjoint stretches [start, end) of positions, in order. */
export class Stretches {
  /** Each stretch's start and then its end. */
  readonly edges: number[] = [];

  /** Appends stretches, joining those that touch. */
  append(edges: number[]): void {
    for (const edge of edges) {
      if (edge === this.edges.at(-1)) this.edges.pop();
      else this.edges.push(edge);
    }
  }

  /** The stretches that overlap [from, to), cut to fit it. */
  within(from: number, to: number): [number, number][] {
    const { edges } = this;
    const found: [number, number][] = [];
    for (let at = lowerBound(edges, from + 1) & ~1; at < edges.length && edges[at] < to; at += 2) {
      found.push([Math.max(from, edges[at]), Math.min(to, edges[at + 1])]);
    }
    return found;
  }

  basesWithin(from: number, to: number): number {
    return this.within(from, to).reduce((sum, [start, end]) => sum + end - start, 0);
  }
}

/** Where a region has next to no reads, as edges of stretches. */
export interface LowCoverage {
  /** No reads at all, but for strays. */
  bare: number[];
  /** No confident reads, but for strays. A repeat is thin without being bare. */
  thin: number[];
}

// Strays, as shares of the sample's mean depth.
const BARE_SHARE = 0.02;
const THIN_SHARE = 0.1;

export function findLowCoverage(region: Region, pileup: Pileup, meanDepth: number): LowCoverage {
  const { records, reads, starts, origin, from, to } = region;
  const doubtful = new Coverage();
  for (let read = 0; read < reads.length; read++) {
    if (records.quality(reads[read]) < CONFIDENT)
      doubtful.add(starts[read], starts[read] + records.span(reads[read]));
  }
  const { boundaries, depths } = doubtful.finish();
  const bareDepth = Math.floor(BARE_SHARE * meanDepth);
  const thinDepth = Math.floor(THIN_SHARE * meanDepth);
  const bare: number[] = [];
  const thin: number[] = [];
  for (let place = from, next = 0, doubtfulDepth = 0; place < to; place++) {
    while (next < depths.length && boundaries[next] <= place) doubtfulDepth = depths[next++];
    const depth = pileup.depth(place);
    // A list of odd length has a stretch open.
    if (+(depth <= bareDepth) !== (bare.length & 1)) bare.push(origin + place);
    if (+(depth - doubtfulDepth <= thinDepth) !== (thin.length & 1)) thin.push(origin + place);
  }
  for (const edges of [bare, thin]) if (edges.length & 1) edges.push(origin + to);
  return { bare, thin };
}
