// Settles where a sample's primers are, from its scheme and from the piles of its reads' ends.
import { lowerBound } from '../../../../seq/sorted.js';
import type { AmpliconSigns, Pile } from './piles.js';
import {
  LIKELY_PRIMER_BASES,
  type PrimerLayout,
  type PrimerSite,
  PrimerSites,
} from './primer-sites.js';

/** Tiled amplicons overlap by two primers at least, unless those have been cut off. */
const TWO_PRIMERS = 50;
const SHORT_OVERLAPS = { count: 5, share: 1 / 3 };

export interface PrimerFindings extends PrimerLayout {
  /** The reads came without their primers. */
  areCutOff: boolean;
  /** Most reads end where the scheme has no primer. */
  missesScheme: boolean;
}

function overlapsAreShort(piles: Pile[]): boolean {
  const lefts = piles.map(({ end }) => end).filter((end) => end > 0);
  const overlaps = piles
    .filter(({ end }) => end < 0)
    .map(({ end }) => -end - lefts[lowerBound(lefts, -end) - 1]);
  const short = overlaps.filter((bases) => bases < TWO_PRIMERS).length;
  return short >= Math.max(SHORT_OVERLAPS.count, SHORT_OVERLAPS.share * overlaps.length);
}

function mostEndAt(piles: Pile[], sites: PrimerSites): boolean {
  const lead = piles.reduce(
    (sum, { end, reads }) => sum + (sites.hasOuterEdgeNear(end) ? reads : -reads),
    0,
  );
  return lead > 0;
}

function inOrder(sites: PrimerSite[]): PrimerSite[] {
  return sites.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
}

/** A pile that the scheme does not explain is taken for a primer too, such as one spiked in later. */
export function layOutPrimers(scheme: PrimerSite[], signs?: AmpliconSigns): PrimerFindings {
  const { piles = [], isWhole = false } = signs ?? {};
  const listed = new PrimerSites(inOrder(scheme));
  const inserts = new PrimerSites(inOrder(scheme.map(([, inner]) => [inner, inner])));
  const [atPrimers, atInserts] = [listed, inserts].map((sites) => mostEndAt(piles, sites));
  const areCutOff = !atPrimers && (atInserts || overlapsAreShort(piles));
  const likely = piles
    .filter(({ end }) => !listed.hasOuterEdgeNear(end))
    .map(({ end }): PrimerSite => [end, end + (areCutOff ? 0 : LIKELY_PRIMER_BASES)]);
  return {
    sites: inOrder([...scheme, ...likely]),
    isWhole,
    areCutOff,
    missesScheme: scheme.length > 0 && piles.length > 0 && !atPrimers && !atInserts,
  };
}
