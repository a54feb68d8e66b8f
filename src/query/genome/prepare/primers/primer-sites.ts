// A fragment's two ends are treated alike by giving them one signed axis, on which inwards is always
// upwards: a left end is its first position, and a right end is minus the position after its last.
import { lowerBound } from '../../../../seq/sorted.js';
import type { Records } from '../../records/records.js';

/** A primer on the signed axis: where its fragments end, and where the sample's own bases begin. */
export type PrimerSite = [outer: number, inner: number];

/** What a primer of unknown length is taken to cover. Most have 20 to 30 bases. */
export const LIKELY_PRIMER_BASES = 30;
/** A clip of more bases than any primer has is something else: adapter, or the far side of a junction. */
export const MAX_PRIMER_CLIP = 36;
/** Chance matches and lost bases move a read's end by up to this much. */
export const END_SLACK = 5;
/** A long read is aligned more leniently, and so may go on into its adapter by this much. */
export const LONG_END_SLACK = 15;

/** 1 for a read's left end, and -1 for its right. */
export type Side = 1 | -1;

export function endOf(records: Records, record: number, side: Side): number {
  return side > 0 ? records.start(record) : -records.start(record) - records.span(record);
}

/** Where a sample's fragments have primers. */
export interface PrimerLayout {
  /** In order. */
  sites: PrimerSite[];
  /** The amplicons were not fragmented, so a fragment's end is a primer wherever it lies. */
  isWhole: boolean;
}

export class PrimerSites {
  private readonly outers: Float64Array;
  private readonly longest: number;

  constructor(private readonly sites: PrimerSite[]) {
    this.outers = Float64Array.from(sites, ([outer]) => outer);
    this.longest = sites.reduce((most, [outer, inner]) => Math.max(most, inner - outer), 0);
  }

  /** The furthest inner edge of the primers that a fragment's end lies in or beside, or else -Infinity. */
  innerEdge(end: number, overhang = END_SLACK): number {
    const { sites, outers } = this;
    let edge = -Infinity;
    for (
      let i = lowerBound(outers, end - this.longest - END_SLACK);
      i < sites.length && outers[i] <= end + overhang;
      i++
    )
      if (end <= sites[i][1] + END_SLACK) edge = Math.max(edge, sites[i][1]);
    return edge;
  }

  hasOuterEdgeNear(end: number, slack = END_SLACK): boolean {
    return this.outers[lowerBound(this.outers, end - slack)] <= end + slack;
  }
}
