// Lays the features of a file on a contig whose length is known.
import type { Feature } from '../../seq/features.js';
import type { Contig } from '../../seq/genome.js';
import type { Stretch } from '../../seq/stretches.js';
import { fitsExons, linkGenes } from './link-genes.js';

export function lowestBase({ parts, exons = parts }: Feature): number {
  return exons.reduce((lowest, [from]) => Math.min(lowest, from), Infinity);
}

export function highestEnd({ parts, exons = parts }: Feature): number {
  return [...parts, ...exons].reduce((highest, [, to]) => Math.max(highest, to), 0);
}

/** Sorted parts that touch both ends of a circle start after their widest gap. */
function rotated(parts: Stretch[], length: number): Stretch[] {
  if (!parts.some(([from]) => from === 0) || !parts.some(([, to]) => to === length)) return parts;
  const gaps = parts.map(([from, to], i) =>
    i === 0 ? 0 : Math.max(from - parts[i - 1][1], parts[i - 1][0] - to),
  );
  const first = gaps.indexOf(Math.max(...gaps));
  return [...parts.slice(first), ...parts.slice(0, first)];
}

function countBases(parts: Stretch[]): number {
  return parts.reduce((sum, [from, to]) => sum + to - from, 0);
}

/** Puts in order a feature that has a line on each side of the origin. */
function acrossOrigin(feature: Feature, length: number): Feature {
  const parts = rotated(feature.parts, length);
  const exons = feature.exons && rotated(feature.exons, length);
  // The phase is that of the part that sorted first, and some files write 0 for every part.
  const before = countBases(parts.slice(0, parts.indexOf(feature.parts[0])));
  const isWhole = before > 0 && !feature.partial5 && countBases(parts) % 3 === 0;
  return { ...feature, parts, exons, phase: isWhole ? 0 : ((feature.phase ?? 0) + before) % 3 };
}

/** GFF counts on past the end of a circle. On a linear contig, what lies past the end is cut off. */
function withinContig(feature: Feature, { length, circular }: Contig): Feature {
  const { strand, parts, exons, exceptions } = feature;
  const fold = ([from, to]: Stretch): Stretch[] => {
    const halves: Stretch[] = [[from, Math.min(to, length)]];
    if (circular) halves.push([Math.max(from, length) - length, to - length]);
    return (strand === '+' ? halves : halves.reverse()).filter((half) => half[0] < half[1]);
  };
  const folded = { ...feature, parts: parts.flatMap(fold), exons: exons?.flatMap(fold) };
  if (circular)
    return {
      ...folded,
      exceptions: exceptions?.map((each) => ({ ...each, at: each.at % length })),
    };
  const lost = parts.reduce((sum, [from, to]) => sum + Math.max(0, to - Math.max(from, length)), 0);
  if (lost === 0) return folded;
  if (strand === '+') return { ...folded, partial3: true };
  return { ...folded, partial5: true, phase: ((feature.phase ?? 0) + 2 * lost) % 3 };
}

/** Leaves out all that is absent or does not apply, so that equal features are stored alike. */
function tidied(feature: Feature, contig: string): Feature {
  const { kind, parts, exons, exceptions, phase = 0 } = feature;
  const bases = countBases(parts);
  const hasStopAdded = exceptions?.some(({ aminoAcid }) => aminoAcid === '*');
  const coding: Partial<Feature> = {
    exons: exons && (feature.partStrands || !fitsExons(feature, exons)) ? undefined : exons,
    partial5: feature.partial5 || phase > 0,
    partial3: feature.partial3 || ((bases - phase) % 3 !== 0 && !hasStopAdded && !feature.pseudo),
    exceptions: exceptions?.length ? exceptions : undefined,
  };
  const other = { phase: 0, translationTable: undefined, exceptions: undefined };
  const fields = Object.entries({ ...feature, contig, ...(kind === 'CDS' ? coding : other) });
  return Object.fromEntries(fields.filter(([, value]) => value)) as unknown as Feature;
}

/** One feature for each product, within the contig and in order. */
export function placeFeatures(features: Feature[], contig: Contig, isGff: boolean): Feature[] {
  const { length, circular, name } = contig;
  const placed = features.map((feature) => {
    if (highestEnd(feature) > length) return withinContig(feature, contig);
    return circular && isGff && !feature.partStrands
      ? acrossOrigin(feature, length)
      : { ...feature };
  });
  return linkGenes(placed.filter(({ parts }) => parts.length > 0))
    .map((feature) => tidied(feature, name))
    .sort((a, b) => lowestBase(a) - lowestBase(b));
}
