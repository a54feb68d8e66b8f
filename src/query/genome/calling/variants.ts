// From a region's reads to its variants, and to the consensus wherever it took a ballot.
import { decodeBases } from '../../../seq/bases.js';
import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import { DELETIONS } from '../records/alleles.js';
import { clipPiles } from '../records/clip-piles.js';
import type { Region } from '../records/region.js';
import { findAmbiguousColumns, findDoubleClaims, findDoubtfulLengths } from './long-masks.js';
import {
  applyMask,
  findAmbiguousSpellings,
  findDivergentEdges,
  findExtraCopies,
  findSparseSites,
  findStrandedVariants,
  MASK_CONTEXT,
  unexplainedPiles,
} from './masks.js';
import { findMixtureSigns, type MixtureSigns, noMixtureSigns } from './mixture.js';
import { withinContig } from './origin-variants.js';
import { type BaseCall, type GapCall, type SiteCall, SiteCaller } from './site-calls.js';
import { TypicalDepth } from './typical-depth.js';

export interface Decision {
  /** A base, an IUPAC code, `-` for a deleted base, or N. */
  base: string;
  /** The alleles of the pileup that it stands for. */
  alleles: number[];
  /** Bases inserted after this one. */
  insertion?: string;
}

export interface RegionCalls {
  variants: Variant[];
  decisions: Map<number, Decision>;
  signs: QualitySigns;
}

/** What a region shows of the sample's quality. */
export interface QualitySigns {
  mixture: MixtureSigns;
  /** The aligned bases, and those of them whose quality is too low to vote. */
  bases: number;
  lowQualityBases: number;
}

export function noCalls(): RegionCalls {
  const signs = { mixture: noMixtureSigns(), bases: 0, lowQualityBases: 0 };
  return { variants: [], decisions: new Map(), signs };
}

function deletedPositions({ pos, indel }: GapCall): number[] {
  return Array.from({ length: Math.max(0, -(indel?.length ?? 0)) }, (_, i) => pos + 1 + i);
}

/** Calls the targets, and enough around them for the masks to see. */
function callSites(region: Region): { gaps: GapCall[]; bases: BaseCall[] } {
  const caller = new SiteCaller(region);
  const stretches = region.aroundTargets(MASK_CONTEXT);
  const gaps = caller.callGaps(stretches[0][0], stretches[stretches.length - 1][1]);
  const deleted = new Set(gaps.flatMap(deletedPositions));
  const bases: BaseCall[] = [];
  for (const [from, to] of stretches) caller.callBases(from, to, deleted, bases);
  return { gaps, bases };
}

function decide(region: Region, gaps: GapCall[], bases: BaseCall[]): Map<number, Decision> {
  const decisions = new Map<number, Decision>();
  bases.forEach((call) => decisions.set(call.pos, call));
  const unknown = { base: 'N', alleles: [] };
  for (const gap of gaps) {
    const { pos, indel, isDecided } = gap;
    for (const gone of deletedPositions(gap))
      decisions.set(gone, isDecided ? { base: '-', alleles: [DELETIONS] } : unknown);
    if (isDecided && indel && indel.length > 0) {
      const isDeep = region.kernel.exports.confidentDepthAt(pos) >= region.rules.minDepth;
      const { base = isDeep ? region.letters(pos, 1) : 'N', alleles = [] } =
        decisions.get(pos) ?? {};
      decisions.set(pos, { base, alleles, insertion: decodeBases(indel.inserted) });
    }
    // The consensus cannot show that a length is in doubt, but for an N beside it.
    const isInDoubt = !isDecided && gap.variants.length > 0 && region.rules.ploidy === 1;
    if (isInDoubt && !decisions.has(pos + 1)) decisions.set(pos + 1, unknown);
  }
  return decisions;
}

function isOwn(region: Region, pos: number, length: number): boolean {
  return pos >= region.from && pos < region.to && region.touchesTarget(pos, pos + length);
}

function ownVariants(region: Region, sites: SiteCall[]): Variant[] {
  const own: Variant[] = [];
  const add = (variant: Variant): void => {
    const part = withinContig(region, variant);
    if (part && isOwn(region, part.position - region.origin, part.ref.length)) own.push(part);
  };
  sites.forEach(({ variants }) => variants.forEach(add));
  return own;
}

/** Counts the votes, settles the disputed sites, and masks those that cannot be trusted. */
export function callVariants(region: Region): RegionCalls {
  const { rules } = region;
  const { exports } = region.kernel;
  exports.countVotes(rules.minMapq, rules.minBaseQuality);
  const { gaps, bases } = callSites(region);
  const sites = [...gaps, ...bases].sort((a, b) => a.pos - b.pos);
  // In long reads, a length that is in doubt is the sequencer's doing, and casts none on its neighbours.
  const telling = region.errorRates
    ? sites.filter((site) => site.isDecided || 'base' in site)
    : sites;
  let mixture = noMixtureSigns();
  if (region.readType === 'assembly')
    applyMask(region, findDoubleClaims(region), 'ExtraCopy', { gaps, bases });
  if (rules.ploidy === 1) {
    const [piles, typical] = [unexplainedPiles(clipPiles(region), gaps), new TypicalDepth(region)];
    mixture = findMixtureSigns(
      region,
      bases.filter(({ pos }) => isOwn(region, pos, 1)),
      piles,
      typical,
    );
    // All masks are found before any is applied, since applying one changes the depths.
    const masks = [
      ['ExtraCopy', findExtraCopies(region, telling, typical)],
      ['Divergent', findDivergentEdges(region, telling, piles)],
      ['Divergent', findSparseSites(telling, typical)],
      ['Divergent', findAmbiguousSpellings(gaps, bases)],
    ] as const;
    for (const [filter, mask] of masks) applyMask(region, mask, filter, { gaps, bases });
    if (region.errorRates)
      applyMask(region, findDoubtfulLengths(gaps, bases), 'Divergent', { gaps, bases });
    if (!region.mixture)
      applyMask(region, findStrandedVariants(telling), 'Divergent', { gaps, bases });
    // The gaps stay, as the sample's length is not in doubt.
    if (region.readType !== 'short')
      applyMask(region, findAmbiguousColumns(gaps, bases), 'Divergent', { gaps: [], bases });
  }
  return {
    variants: ownVariants(region, sites),
    decisions: decide(region, gaps, bases),
    signs: {
      mixture,
      bases: exports.alignedBases.value,
      lowQualityBases: exports.lowQualityBases.value,
    },
  };
}
