import type { Warning } from '../../error.js';
import { showText } from '../../formats/text.js';
import { REPORTED_FDR } from './fdr.js';
import { median } from './median.js';

/** A gene is outsized with this many times the guides of the median gene. */
const OUTSIZED_FACTOR = 10;
/** With this many genes of several guides, genes of one guide do not count towards the median. */
const MIN_GENES = 10;

/**
 * Warns of each hit that looks like a pool of control guides. Controls cut nothing, so they grow a
 * little better than guides that do, and hundreds of them make that small shift significant.
 * `tests` leaves out the genes that are known to be controls.
 */
export function outsizedWarnings(
  tests: { gene: string; guides: number; fdr: number }[],
): Warning[] {
  const sizes = tests.map(({ guides }) => guides).filter((guides) => guides > 0);
  // Controls that have a name each would otherwise make every real gene look outsized.
  const several = sizes.filter((guides) => guides > 1);
  const medianGuides = median(several.length >= MIN_GENES ? several : sizes);
  return tests
    .filter(({ guides, fdr }) => guides >= OUTSIZED_FACTOR * medianGuides && fdr <= REPORTED_FDR)
    .map(({ gene, guides }) => ({
      code: 'outsized_gene',
      message: `gene ${showText(gene)} is a hit with ${guides} guides, where the median gene has ${medianGuides}; so many make a slight shift significant, so disregard it if they are controls`,
    }));
}
