// The default null: most of the library has no effect.
import type { Warning } from '../../error.js';
import { normalCdf } from './distributions.js';
import { median } from './median.js';
import { type NullModel, rankAgainst } from './null-model.js';
import { aggregate } from './rra.js';

/**
 * Alpha is the share of guides with a one-sided p-value under 0.25, which is this z. A strict cut
 * would lose the genes that rank aggregation is for, whose guides all move but none of them far.
 */
const SIGNIFICANT_Z = 0.6745;
/**
 * With no effect at all, this share of guides passes the cut. Fewer means that the variance was
 * overestimated.
 */
const MIN_ALPHA = 0.25;
const MAX_ALPHA = 0.5;
/** A gene with more guides reaches a small p-value even when other hits crowd the top ranks. */
const FEW_GUIDES = 3;
/** The guides in this top share of the library suggest that their gene is a hit. */
const STRONG_SHARE = 0.05;
/** The least fold change between the controls and the typical guide that is worth a warning. */
const MOVED_FOLD = 1.6;
const MIN_CONTROLS_TO_WARN = 10;

/**
 * The guides to rank against. Hits crowd each other out of the top ranks: if they hold the top 5%,
 * two guides there have a p-value near 0.05², too large to pass among thousands of genes. So a guide
 * of a small gene is left out if all its gene's other guides are strong. Its own score has no say,
 * so where there is no effect, the guides that stay are a fair sample, off-target outliers included.
 */
function referenceGuides(z: Float64Array, genes: number[][], tested: number[]): number[] {
  const sorted = Float64Array.from(tested, (guide) => z[guide]).sort();
  const strong = sorted[Math.floor(STRONG_SHARE * sorted.length)];
  const suspect = new Uint8Array(z.length);
  for (const guides of genes) {
    if (guides.length < 2 || guides.length > FEW_GUIDES) continue;
    for (const guide of guides)
      if (guides.every((other) => other === guide || z[other] < strong)) suspect[guide] = 1;
  }
  return tested.filter((guide) => !suspect[guide]);
}

/** `genes` lists each gene's guides, and `tested` all of those. */
export function libraryNull(z: Float64Array, genes: number[][], tested: number[]): NullModel {
  const significant = tested.filter((guide) => z[guide] < -SIGNIFICANT_Z).length;
  const ranks = rankAgainst(z, referenceGuides(z, genes, tested));
  const alpha = Math.min(MAX_ALPHA, Math.max(MIN_ALPHA, significant / tested.length));
  // Guides that did not move this way rank last.
  const rankOf = (guide: number): number => (z[guide] < 0 ? ranks[guide] : 1);
  return {
    guideP: (guide) => normalCdf(z[guide]),
    testGene: (guides) =>
      aggregate(
        guides.map(rankOf).sort((a, b) => a - b),
        alpha,
      ),
  };
}

/** Warns if the controls show that the typical guide, which the default null trusts, has moved. */
export function movedLibraryWarnings(
  lfc: Float64Array,
  tested: number[],
  controls: number[],
): Warning[] {
  if (controls.length < MIN_CONTROLS_TO_WARN) return [];
  const isControl = new Set(controls);
  const typical = median(tested.filter((guide) => !isControl.has(guide)).map((i) => lfc[i]));
  const offsets = controls.map((guide) => typical - lfc[guide]);
  const shift = median(offsets);
  // A sign test, at three standard deviations.
  const agreeing = offsets.filter((offset) => offset * shift > 0).length;
  const sure = 2 * agreeing - controls.length >= 3 * Math.sqrt(controls.length);
  const fold = 2 ** Math.abs(shift);
  if (!sure || fold < MOVED_FOLD) return [];
  return [
    {
      code: 'library_moved',
      message: `the typical guide ${shift < 0 ? 'fell' : 'rose'} ${fold.toFixed(1)}-fold against the ${controls.length} control guides, so most genes may have an effect, and ranking them against each other misses those; use --null controls`,
    },
  ];
}
