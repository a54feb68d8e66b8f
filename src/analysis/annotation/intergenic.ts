import type { Feature } from '../../seq/features.js';
import type { Effect } from '../../storage/sqlite/genome/effect-store.js';
import type { Change } from './changes.js';
import { geneName } from './gene-effects.js';
import type { GeneMap, MappedSpan } from './gene-map.js';
import { dnaName } from './hgvs.js';
import { place } from './placement.js';

/** Stands for the neighbour that a contig's end leaves out. */
const NO_GENE = '–';

/** The effect of a change that touches no gene. An indel is as near a gene as it can slide. */
export function intergenicEffect(genes: GeneMap, change: Change): Effect {
  const [from, to] = [change.from - change.left, change.to + change.right];
  // An indel in a repeat may reach into a neighbour, so its middle tells left from right.
  const middle = (from + to) / 2;
  const [left, right] = [genes.before(middle), genes.after(middle)];
  const [leftFeature, rightFeature] = [left, right].map((side) => side?.span.transcript.feature);
  const both = (field: (feature: Feature) => string | undefined): string | undefined => {
    const [a, b] = [leftFeature && field(leftFeature), rightFeature && field(rightFeature)];
    return (a ?? b) === undefined ? undefined : `${a ?? NO_GENE}/${b ?? NO_GENE}`;
  };
  const nameFrom = ({ span, turn }: MappedSpan): string =>
    dnaName(span, place(span, change, turn).named, change.isUnresolved);
  return {
    gene: both(geneName),
    locusTag: both(({ locusTag }) => locusTag),
    product: both(({ product }) => product),
    terms: 'intergenic_region',
    impact: 'MODIFIER',
    leftGene: leftFeature && geneName(leftFeature),
    leftDistance: left && Math.max(1, from - left.to + 1),
    leftHgvs: left && nameFrom(left),
    rightGene: rightFeature && geneName(rightFeature),
    rightDistance: right && Math.max(1, right.from - to + 1),
    rightHgvs: right && nameFrom(right),
  };
}
