// Tells a mix of strains from one strain. Both have mixed sites, but in one strain they come from
// extra gene copies: they crowd into a few places, at excess depth or beside clipped reads.
import { lowerBound } from '../../../seq/sorted.js';
import { DELETIONS } from '../records/alleles.js';
import type { ClipPile } from '../records/clip-piles.js';
import type { Mixture, Region } from '../records/region.js';
import { Ballot } from './ballot.js';
import { noiseOf } from './long-votes.js';
import type { BaseCall } from './site-calls.js';
import type { TypicalDepth } from './typical-depth.js';

const WINDOW_BASES = 512;
const MIN_MINOR_READS = 3;
const MIN_MINOR_SHARE = 0.08;
/** Errors must give a site's minor allele less often than this, or they alone would make a mix. */
const MAX_CHANCE = 3e-7;
/** The positions of a region at which errors are counted. */
const SAMPLED_POSITIONS = 400;
/** Reads of another copy reach about this far from where they are clipped. */
const CLIP_DISTANCE = 200;
/** A draft's contigs end in repeats, whose copies the assembler has merged. */
const END_DISTANCE = 400;
/** A mix has mixed sites in this many windows at least, and in one more for every so many bases. */
const MIN_WINDOWS = 5;
const BASES_PER_STRAY_WINDOW = 500_000;
/** And in this share of the windows that differ from the reference at all. */
const MIN_WINDOW_SHARE = 0.1;

export interface MixtureSigns {
  /** Windows with any difference from the reference. */
  differingWindows: number;
  mixedSites: number;
  /** For each window with mixed sites, the commoner allele's share at the first of them. */
  majorShares: number[];
}

export function noMixtureSigns(): MixtureSigns {
  return { differingWindows: 0, mixedSites: 0, majorShares: [] };
}

function hasMinorAllele({ dissent, depth }: Pick<BaseCall, 'dissent' | 'depth'>): boolean {
  return dissent >= Math.max(MIN_MINOR_READS, MIN_MINOR_SHARE * depth);
}

/** The share of votes that are good and yet wrong. It is counted, since qualities may be made up. */
function errorRate(region: Region): number {
  if (region.errorRates) return noiseOf(region.errorRates);
  const ballot = new Ballot(region);
  const step = Math.ceil((region.to - region.from) / SAMPLED_POSITIONS);
  let [errors, votes] = [0, 1];
  for (let pos = region.from; pos < region.to; pos += step) {
    ballot.castBases(pos);
    const dissent = ballot.dissent(DELETIONS);
    if (!ballot.isConfident || hasMinorAllele({ dissent, depth: ballot.count })) continue;
    errors += ballot.allDissent(DELETIONS);
    votes += ballot.count;
  }
  return errors / votes;
}

/** By Poisson's distribution, whose first term is nearly all of so thin a tail. */
function isBeyondErrors({ dissent, depth }: BaseCall, rate: number): boolean {
  const expected = (rate * depth) / 3;
  let logChance = -expected;
  for (let count = 1; count <= dissent; count++) logChance += Math.log(expected / count);
  return dissent > expected && logChance < Math.log(MAX_CHANCE);
}

/** `sites` are the region's own, in order. */
export function findMixtureSigns(
  region: Region,
  sites: BaseCall[],
  piles: ClipPile[],
  typical: TypicalDepth,
): MixtureSigns {
  const { origin, genome } = region;
  let rate: number | undefined;
  const clips = piles.map(({ from }) => from).sort((a, b) => a - b);
  const windowOf = ({ pos }: BaseCall): number => Math.floor((origin + pos) / WINDOW_BASES);
  const isNearEnd = ({ pos }: BaseCall): boolean => {
    const contig = genome.contigAt(origin + pos);
    const distance = Math.min(
      origin + pos - genome.starts[contig],
      genome.ends[contig] - origin - pos,
    );
    return distance < END_DISTANCE;
  };
  const mixed = sites.filter(
    (site) =>
      hasMinorAllele(site) &&
      !typical.isExceeded(site) &&
      !isNearEnd(site) &&
      !(clips[lowerBound(clips, site.pos - CLIP_DISTANCE)] <= site.pos + CLIP_DISTANCE) &&
      isBeyondErrors(site, (rate ??= errorRate(region))),
  );
  const differing = [...mixed, ...sites.filter(({ variants }) => variants.length > 0)];
  return {
    differingWindows: new Set(differing.map(windowOf)).size,
    mixedSites: mixed.length,
    majorShares: mixed
      .filter((site, i) => i === 0 || windowOf(site) !== windowOf(mixed[i - 1]))
      .map(({ dissent, depth }) => 1 - dissent / depth),
  };
}

/** What the signs of all regions add up to, over so many bases. */
export function findMixture(regions: MixtureSigns[], bases: number): Mixture | undefined {
  const shares = regions.flatMap(({ majorShares }) => majorShares).sort((a, b) => a - b);
  const differing = regions.reduce((sum, signs) => sum + signs.differingWindows, 0);
  const needed = Math.max(
    MIN_WINDOWS + Math.floor(bases / BASES_PER_STRAY_WINDOW),
    MIN_WINDOW_SHARE * differing,
  );
  if (shares.length < needed) return undefined;
  const sites = regions.reduce((sum, { mixedSites }) => sum + mixedSites, 0);
  return { majorShare: shares[shares.length >> 1], sites };
}
