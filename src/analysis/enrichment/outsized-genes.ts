import type { Warning } from '../../error.js';
import { showText } from '../../formats/text.js';
import type { GeneTest } from '../../storage/sqlite/screen/comparisons.js';
import { median } from './median.js';

/** A gene is outsized with this many times the guides of the median gene. */
const OUTSIZED_FACTOR = 10;

/**
 * Warns of each hit that looks like a pool of control guides. Controls cut nothing, so they grow a
 * little better than guides that do, and hundreds of them make that small shift significant.
 */
export function outsizedWarnings(tests: GeneTest[], fdr: number): Warning[] {
  const medianGuides = median(tests.map(({ guides }) => guides).filter((guides) => guides > 0));
  return tests
    .filter(
      ({ guides, neg, pos }) =>
        guides >= OUTSIZED_FACTOR * medianGuides && Math.min(neg.fdr, pos.fdr) <= fdr,
    )
    .map(({ gene, guides }) => ({
      code: 'outsized_gene',
      message: `gene ${showText(gene)} is a hit with ${guides} guides, where the median gene has ${medianGuides}; so many make a slight shift significant, so disregard it if they are controls`,
    }));
}
