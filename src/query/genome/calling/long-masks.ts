// The masks that only long reads and contigs need.
import { lowerBound } from '../../../seq/sorted.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import { pastTract } from '../records/indels.js';
import type { Region } from '../records/region.js';
import { displacement } from './displaced-gaps.js';
import { differingPositions } from './masks.js';
import type { BaseCall, GapCall } from './site-calls.js';

/** A gap may trade places with another gap, or with a substitution, that is this near its repeat. */
const NEAR = { gap: 20, substitution: 4 };
/** The bases that such a trade changes may lie this much further out. */
const TRADE_MARGIN = 2;

/** Where two contigs of an assembly lie on one place, nothing tells which belongs there. */
export function findDoubleClaims({ kernel, reference }: Region): Stretches {
  const { confidentDepthAt } = kernel.exports;
  const edges: number[] = [];
  for (let pos = 0; pos < reference.length; pos++)
    if (+(confidentDepthAt(pos) > 1) !== edges.length % 2) edges.push(pos);
  if (edges.length % 2 === 1) edges.push(reference.length);
  return new Stretches(Float64Array.from(edges));
}

/**
 * Where long reads do not settle a gap, the bases that it could move are in doubt too. For a short gap
 * that is one base beside it, the first that is no variant.
 */
export function findDoubtfulLengths(gaps: GapCall[], bases: BaseCall[]): Stretches {
  const variants = new Set(differingPositions(bases));
  const doubtful = gaps.filter(({ isDecided, variants }) => !isDecided && variants.length > 0);
  return Stretches.of(
    doubtful.map(({ pos, commonest }): Stretch => {
      const margin = displacement(commonest);
      if (margin > 0) return [pos + 1 - margin, pastTract(commonest) + margin];
      do pos++;
      while (variants.has(pos));
      return [pos, pos + 1];
    }),
  );
}

/**
 * A gap beside another difference can be spelt in several ways that give one sequence, and another
 * sample of the strain may have it otherwise. Compared position by position, the two would differ.
 */
export function findAmbiguousColumns(gaps: GapCall[], bases: BaseCall[]): Stretches {
  const indels = gaps.flatMap(({ indel }) => indel ?? []);
  const substitutions = differingPositions(bases);
  const masks: Stretch[] = [];
  const mask = (from: number, to: number): number =>
    masks.push([from - TRADE_MARGIN, to + TRADE_MARGIN]);
  for (const [i, indel] of indels.entries()) {
    const [from, to] = [indel.anchor + 1, pastTract(indel)];
    const next = indels.at(i + 1);
    if (next && next.anchor - to < NEAR.gap) mask(from, Math.max(to, pastTract(next)));
    const first = lowerBound(substitutions, from - NEAR.substitution);
    const end = lowerBound(substitutions, to + NEAR.substitution);
    if (first < end)
      mask(Math.min(from, substitutions[first]), Math.max(to, substitutions[end - 1] + 1));
  }
  return Stretches.of(masks);
}
