// Where agreement is not enough. Reads of a gene copy that the reference lacks pile onto its nearest
// relative, and may outnumber that one's own. At the edge of a divergent stretch, only the reads that
// happen to fit the reference align. The signs are mixed sites, excess depth and clipped reads.
import { lowerBound } from '../../../seq/sorted.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import { MAX_INDEL_LENGTH } from '../records/alleles.js';
import type { ClipPile } from '../records/clip-piles.js';
import type { Region } from '../records/region.js';
import type { BaseCall, GapCall, SiteCall } from './site-calls.js';
import type { TypicalDepth } from './typical-depth.js';

/** A mask depends on no site that is further from it than this. */
export const MASK_CONTEXT = 300;

/** A site is mixed if it has no agreement, or if its second allele has this many reads, and this much of the share allowed it. */
const MIN_MIXED_READS = 3;
const MIXED_SHARE = 0.75;
/** This many mixed sites within this many bases are a cluster, which is masked with a margin. */
const CLUSTER = { sites: 10, bases: 100, margin: 2 };
/** Within this many bases of this many mixed sites, this much of the allowed dissent masks a site. */
const VICINITY = { sites: 2, bases: 150, share: 0.25 };
const LONG_READ_SITES = 3;
/** This near one mixed site, or twice as far from two, a variant may be another copy's though no read dissents. */
const NEIGHBOUR_BASES = 25;
/** At excess depth, a second allele with this share of the typical depth is a copy of its own. */
const COPY_SHARE = 0.4;

/** A pile of clips matters if it has this share of the reads. It is masked with a margin. */
const MIN_CLIPPED_SHARE = 0.15;
const CLIP_MARGIN = 6;
/** Dense differences are masked further out, since an indel that did not align looks like them. */
const VARIANT_MARGIN = 25;
/** A clean junction has no more than this many differences within this many bases. */
const CLEAN = { differences: 1, bases: 50 };
/** Where reads are sparse, this many differences within this many bases are suspect. */
const DENSE = { differences: 3, bases: 50 };
/** Reads are sparse below a share of the typical depth, which depends on whether they are few. */
const SPARSE_SHARE = { few: 1 / 2, many: 1 / 4 };
const FEW_READS = 25;
/** A variant is not trusted with this many undecided ones within this many bases. */
const STRANDED = { sites: 2, bases: 15 };
/** At or past a pile, reads are strays while they number under this share of the clipped ones. */
const STRAY_SHARE = 0.5;

/** An indel this long that can slide this far lies in a tandem repeat. */
const LONG_INDEL = 16;
const MIN_REPEAT = 4;

export function differingPositions(sites: SiteCall[]): number[] {
  return sites.filter(({ variants }) => variants.length > 0).map(({ pos }) => pos);
}

function maskOf(sites: SiteCall[]): Stretches {
  return Stretches.of(sites.map(({ pos }) => [pos, pos + 1]));
}

/** The calls, which are in order, that lie in some stretches. */
function callsWithin(bases: BaseCall[], { edges }: Stretches): BaseCall[] {
  let edge = 0;
  return bases.filter(({ pos }) => {
    while (edge < edges.length && edges[edge] <= pos) edge++;
    return edge % 2 === 1;
  });
}

function countWithin(sorted: number[], from: number, to: number): number {
  return lowerBound(sorted, to + 1) - lowerBound(sorted, from);
}

/** True if at least `count` of the positions are within so many bases of `pos`. */
function hasWithin(sorted: number[], pos: number, bases: number, count: number): boolean {
  const last = lowerBound(sorted, pos - bases) + count - 1;
  return last < sorted.length && sorted[last] <= pos + bases;
}

export function findExtraCopies(
  { rules, mixture, errorRates }: Region,
  sites: SiteCall[],
  typical: TypicalDepth,
): Stretches {
  const allowed = 1 - rules.minAgreement;
  const isMixed = ({ dissent, depth, variants }: SiteCall): boolean =>
    variants.some(({ filter }) => filter === 'Mixed') ||
    dissent >= Math.max(MIN_MIXED_READS, MIXED_SHARE * allowed * depth);
  // In a mix of strains, sites are mixed all along the genome, and only their depth tells.
  const suspects = sites
    .filter((site) => isMixed(site) && (!mixture || typical.isExceeded(site)))
    .map(({ pos }) => pos);
  // Beside a homopolymer, long reads' slips can spell a variant otherwise, so a few such sites are no sign.
  const mixed = errorRates
    ? suspects.filter((pos) => hasWithin(suspects, pos, VICINITY.bases, LONG_READ_SITES))
    : suspects;
  const masks: Stretch[] = [];
  for (const [i, first] of mixed.entries()) {
    const last = mixed[i + CLUSTER.sites - 1];
    if (last - first <= CLUSTER.bases) masks.push([first - CLUSTER.margin, last + CLUSTER.margin]);
  }
  for (const site of sites) {
    const { pos, dissent, depth } = site;
    const isBesideMixed =
      site.variants.length > 0 &&
      hasWithin(mixed, pos, 2 * NEIGHBOUR_BASES, 1) &&
      (hasWithin(mixed, pos, NEIGHBOUR_BASES, 1) ||
        hasWithin(mixed, pos, 2 * NEIGHBOUR_BASES, 2)) &&
      !isMixed(site);
    if (isBesideMixed) masks.push([pos, pos + 1]);
    if (dissent < 2) continue;
    const isNearMixed =
      dissent >= VICINITY.share * allowed * depth &&
      hasWithin(mixed, pos, VICINITY.bases, VICINITY.sites);
    if (isNearMixed || (typical.isExceeded(site) && dissent >= COPY_SHARE * typical.at(pos)))
      masks.push([pos, pos + 1]);
  }
  return Stretches.of(masks);
}

/** Leaves out the piles of reads that end within a called insertion, and so must be clipped there. */
export function unexplainedPiles(piles: ClipPile[], gaps: GapCall[]): ClipPile[] {
  const insertions = Stretches.of(
    gaps.flatMap(({ indel }): Stretch[] =>
      indel && indel.length > 0 ? [[indel.anchor, indel.tractEnd + 2]] : [],
    ),
  );
  return piles.filter(
    ({ from, to, longestClip }) =>
      longestClip > MAX_INDEL_LENGTH || !insertions.overlaps(from, to + 1),
  );
}

/** Among dense differences, the sites where far fewer reads align than usual. */
export function findSparseSites(sites: SiteCall[], typical: TypicalDepth): Stretches {
  const differences = differingPositions(sites);
  const sparse = sites.filter(({ pos, depth }) => {
    const usual = typical.at(pos);
    const limit = usual * (depth < FEW_READS ? SPARSE_SHARE.few : SPARSE_SHARE.many);
    if (usual === Infinity || depth >= limit) return false;
    return hasWithin(differences, pos, DENSE.bases, DENSE.differences);
  });
  return maskOf(sparse);
}

/** The variants that are still called in the midst of some that are not. Find these last. */
export function findStrandedVariants(sites: SiteCall[]): Stretches {
  const undecided = differingPositions(sites.filter(({ isDecided }) => !isDecided));
  return maskOf(
    sites.filter(
      ({ pos, variants }) =>
        variants.length > 0 && hasWithin(undecided, pos, STRANDED.bases, STRANDED.sites),
    ),
  );
}

export function findDivergentEdges(
  region: Region,
  sites: SiteCall[],
  piles: ClipPile[],
): Stretches {
  const { confidentDepthAt } = region.kernel.exports;
  const positions = sites.map(({ pos }) => pos);
  const differences = differingPositions(sites);
  const masks: Stretch[] = [];
  for (const { from, to, side, reads, longestClip } of piles) {
    if (reads < MIN_CLIPPED_SHARE * confidentDepthAt(side > 0 ? from - 1 : to)) continue;
    const edge = side > 0 ? to : from - 1;
    let strays = 0;
    while (strays < longestClip && confidentDepthAt(edge + side * strays) < STRAY_SHARE * reads)
      strays++;
    masks.push(side > 0 ? [edge, edge + strays] : [edge + 1 - strays, edge + 1]);
    const nearby = countWithin(differences, from - CLEAN.bases, to + CLEAN.bases);
    const isClean = nearby <= CLEAN.differences;
    if (!isClean) masks.push([from - CLIP_MARGIN, to + CLIP_MARGIN]);
    const margin = nearby < DENSE.differences ? CLIP_MARGIN : VARIANT_MARGIN;
    for (let i = lowerBound(positions, from - margin); positions[i] <= to + margin; i++)
      if (!isClean || sites[i].depth < STRAY_SHARE * reads)
        masks.push([positions[i], positions[i] + 1]);
  }
  return Stretches.of(masks);
}

/** A long indel in a repeat can be spelt with or without a substitution in the repeat. */
export function findAmbiguousSpellings(gaps: GapCall[], bases: BaseCall[]): Stretches {
  const repeats = Stretches.of(
    gaps.flatMap(({ indel }): Stretch[] => {
      if (
        !indel ||
        Math.abs(indel.length) < LONG_INDEL ||
        indel.tractEnd - indel.anchor < MIN_REPEAT
      )
        return [];
      const deleted = Math.max(0, -indel.length);
      return [[indel.anchor + deleted + 1, indel.tractEnd + deleted + 2]];
    }),
  );
  return maskOf(callsWithin(bases, repeats));
}

/** Takes back the calls in some stretches. A minor allele is no call, and keeps its filter. */
export function applyMask(
  region: Region,
  mask: Stretches,
  filter: 'ExtraCopy' | 'Divergent',
  { gaps, bases }: { gaps: GapCall[]; bases: BaseCall[] },
): void {
  for (const [from, to] of mask.within(0, region.reference.length))
    region.kernel.exports.maskPositions(from, to);
  const takeBack = (site: SiteCall): void => {
    site.isDecided = false;
    for (const variant of site.variants) if (variant.genotype === '1') variant.filter = filter;
  };
  for (const gap of gaps) {
    const end = gap.pos + 1 + Math.max(0, -(gap.indel?.length ?? 0));
    if (gap.isDecided && mask.overlaps(gap.pos, end)) takeBack(gap);
  }
  for (const base of callsWithin(bases, mask).filter(({ isDecided }) => isDecided)) {
    takeBack(base);
    base.base = 'N';
    base.alleles = [];
  }
}
