import { Coverage, type Transitions } from '../../seq/coverage.js';
import { lowerBound } from '../../seq/sorted.js';
import type { Stretch } from '../../seq/stretches.js';
import type { Pileup } from '../consensus/pileup.js';
import type { Region } from '../consensus/region.js';
import { DOUBTFUL } from '../consensus/sorted-reads.js';

/** Where a region's targets have next to no reads. */
export interface LowCoverage {
  /** No reads at all, but for strays. */
  bare: Stretch[];
  /** No confident reads, but for strays. A repeat is thin without being bare. */
  thin: Stretch[];
}

// Strays, as shares of the sample's mean depth.
const BARE_SHARE = 0.02;
const THIN_SHARE = 0.1;

function doubtfulCoverage({ records, reads, starts, ends, marks }: Region): Transitions {
  const coverage = new Coverage();
  for (let read = 0; read < reads.length; read++) {
    if (marks[read] & DOUBTFUL && records.voteTo(reads[read]) > 0)
      coverage.add(starts[read], ends[read]);
  }
  return coverage.finish();
}

/** The first place in [from, to) whose depth is, or is not, at most `most`; or else `to`. */
function scan(pileup: Pileup, from: number, to: number, most: number, low: boolean): number {
  while (from < to && pileup.depth(from) <= most !== low) from++;
  return from;
}

function addLowStretches(
  { origin }: Region,
  pileup: Pileup,
  from: number,
  to: number,
  most: number,
  out: Stretch[],
): void {
  for (let start = scan(pileup, from, to, most, true); start < to;) {
    const end = scan(pileup, start, to, most, false);
    out.push([origin + start, origin + end]);
    start = scan(pileup, end, to, most, true);
  }
}

/** Stretches may touch; `Stretches.of` joins them. */
export function findLowCoverage(region: Region, pileup: Pileup, meanDepth: number): LowCoverage {
  const { boundaries, depths } = doubtfulCoverage(region);
  const [bareDepth, thinDepth] = [BARE_SHARE, THIN_SHARE].map((share) => (share * meanDepth) | 0);
  const found: LowCoverage = { bare: [], thin: [] };
  for (const [from, to] of region.targets) {
    addLowStretches(region, pileup, from, to, bareDepth, found.bare);
    for (let next = lowerBound(boundaries, from + 1), start = from; start < to; next++) {
      const end = next < depths.length ? Math.min(to, boundaries[next]) | 0 : to;
      addLowStretches(
        region,
        pileup,
        start,
        end,
        thinDepth + (next > 0 ? depths[next - 1] : 0),
        found.thin,
      );
      start = end;
    }
  }
  return found;
}
