import { Coverage, type Transitions } from '../../seq/coverage.js';
import { lowerBound } from '../../seq/sorted.js';
import type { Stretch } from '../../seq/stretches.js';
import type { Pileup } from '../consensus/pileup.js';
import type { Region } from '../consensus/region.js';
import { CONFIDENT } from '../records.js';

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

function doubtfulCoverage({ records, reads, starts }: Region): Transitions {
  const coverage = new Coverage();
  for (let read = 0; read < reads.length; read++) {
    const record = reads[read];
    if (records.quality(record) < CONFIDENT && records.voteTo(record) > 0)
      coverage.add(starts[read], starts[read] + records.span(record));
  }
  return coverage.finish();
}

function extend(stretches: Stretch[], position: number): void {
  const last = stretches.at(-1);
  if (last?.[1] === position) last[1]++;
  else stretches.push([position, position + 1]);
}

export function findLowCoverage(region: Region, pileup: Pileup, meanDepth: number): LowCoverage {
  const { boundaries, depths } = doubtfulCoverage(region);
  const bareDepth = Math.floor(BARE_SHARE * meanDepth);
  const thinDepth = Math.floor(THIN_SHARE * meanDepth);
  const found: LowCoverage = { bare: [], thin: [] };
  for (const [from, to] of region.targets) {
    let next = lowerBound(boundaries, from);
    for (let place = from, doubtful = next > 0 ? depths[next - 1] : 0; place < to; place++) {
      if (next < depths.length && boundaries[next] === place) doubtful = depths[next++];
      const depth = pileup.depth(place);
      if (depth - doubtful > thinDepth) continue;
      extend(found.thin, region.origin + place);
      if (depth <= bareDepth) extend(found.bare, region.origin + place);
    }
  }
  return found;
}
