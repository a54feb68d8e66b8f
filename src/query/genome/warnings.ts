import { showNumber } from '../../system/numbers.js';
import type { CallPlan } from './balance.js';
import { duplicateShare } from './mapping/complexity.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';

/** Below this share of reads mapped, the summary says what may be wrong. */
const POOR_MAPPING = 0.1;

function poorMapping({ reads, mapped, bases }: MappedSample, window: number): string {
  const length = Math.round(bases / reads);
  const causes =
    length < window + 4
      ? `the reads are only ${length} bases long on average, too short for this index's ${window}-base windows; index again with a smaller --window and --k`
      : 'likely causes: the index is of another organism, the reads are mostly adapter or contamination, or they are bisulfite-treated or from a CRISPR screen';
  return `hardly any read mapped (${showNumber(mapped)} of ${showNumber(reads)}); ${causes}`;
}

export function sampleWarnings(
  { index, parameters, known }: QueryJob,
  sample: MappedSample,
  { setup }: CallPlan,
): string[] {
  const warnings = known.warnings.splice(0);
  if (sample.mapped < POOR_MAPPING * sample.reads)
    warnings.push(poorMapping(sample, index.parameters.window));
  if (parameters.duplicates === 'auto' && !setup.libraries) {
    const share = Math.round(100 * duplicateShare(sample.complexity));
    warnings.push(
      `duplicates were not marked: about ${share}% of fragments share their ends, as amplicons and deep single reads do; --duplicates mark overrides this`,
    );
  }
  return warnings;
}
