// The checks of a sample that are particular to constructs.
import type { Warning } from '../../../error.js';
import { percent, showNumber, showShare } from '../../../system/numbers.js';
import { randomMatchChance } from '../chance.js';
import type { FileLayout, SampleCounts } from '../options.js';
import { type ConstructLibrary, countGuides, NO_GUIDE } from './designs.js';

/** Lentiviral packaging and PCR swap a few guides in a hundred, even when they lie close together. */
const MAX_RECOMBINATION = 0.1;
const MIN_RECOMBINED = 5;

function eachConstruct({ places, guides }: ConstructLibrary): Int32Array[] {
  return Array.from({ length: guides.length / places.length }, (_, construct) =>
    guides.subarray(construct * places.length, (construct + 1) * places.length),
  );
}

/** Of the reads that show several guides, the share whose combination was never designed. */
export function recombinationRate(
  library: ConstructLibrary,
  counts: Float64Array,
  recombined: number,
): number {
  const designed = eachConstruct(library).reduce(
    (sum, guides, construct) => sum + (countGuides(guides) > 1 ? counts[construct] : 0),
    0,
  );
  return recombined === 0 ? 0 : recombined / (recombined + designed);
}

/** The chance that a random read is within the distance of every guide of some construct. */
export function randomConstructChance(
  library: ConstructLibrary,
  maxDistance: number,
  layouts: FileLayout[],
): number {
  const perGuide = library.places.map(({ tables, sequences }, place) => {
    const layout = layouts.find(({ guide }) => guide === place + 1);
    if (!layout) return 0;
    return randomMatchChance(tables, maxDistance, { ...layout, mate: 0 }) / sequences.length;
  });
  const chanceOf = (guides: Int32Array): number =>
    guides.reduce((chance, guide, place) => chance * (guide === NO_GUIDE ? 1 : perGuide[place]), 1);
  return eachConstruct(library).reduce((sum, guides) => sum + chanceOf(guides), 0);
}

function whyLost({ ambiguous, unmatched, recombined = 0 }: SampleCounts): string {
  if (recombined > Math.max(ambiguous, unmatched - recombined))
    return 'most of the rest have guides in a combination that was never designed';
  return ambiguous > unmatched
    ? 'most of the rest end too soon to tell their construct, or are equally near to two guides'
    : 'most of the rest lack a guide of this library in some place; see the unmatched view';
}

/** `general` has the warnings that a library of single guides would get. Their causes are corrected. */
export function constructWarnings(
  { places }: ConstructLibrary,
  sample: SampleCounts,
  general: Warning[],
): Warning[] {
  const { layouts, matched, reads, recombined = 0, recombinationRate: rate = 0 } = sample;
  const warnings: Warning[] = [];
  const unread = [...places.keys()]
    .map((place) => place + 1)
    .filter((number) => !layouts.some(({ guide }) => guide === number));
  if (unread.length > 0 && layouts.length > 0)
    warnings.push({
      code: 'unread_guide',
      message: `the reads do not show guide ${unread.join(' or ')} of the constructs, so constructs are known by their other guides alone; those that share them are not counted, and recombinants may be; give the other mate with --mates, or if a row's guides are not one construct, give each a row`,
    });
  if (rate > MAX_RECOMBINATION && recombined >= MIN_RECOMBINED)
    warnings.push({
      code: 'high_recombination',
      message: `${percent(rate)} of the reads with several guides (${showNumber(recombined)}) have a combination that was never designed, and were not counted; guides may have been swapped in cloning, packaging or PCR, or the library's file may lack constructs`,
    });
  const few = `only ${showShare(matched, reads)} of the reads were counted; ${whyLost(sample)}`;
  const isExplained = warnings.length > 0;
  return warnings.concat(
    general
      .filter(({ code }) => !(isExplained && code === 'poor_matching'))
      .map((each) => (each.code === 'few_counted' ? { ...each, message: few } : each)),
  );
}
