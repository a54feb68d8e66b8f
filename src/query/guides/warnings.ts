import type { Warning } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import type { ScreenResults } from '../../storage/sqlite/screen/guide-counts.js';
import type { SampleCounts } from './options.js';

const MIN_MATCHED_SHARE = 0.1;
/** A guide's count is suspect if it is mostly inexact, over at least this many reads. */
const MIN_READS = 10;
const GUIDES_SHOWN = 3;

function whyUnmatched(offsetsGiven: boolean): string {
  const causes = [
    'the library is not the one that was screened',
    'the wrong column was taken for the sequence (--sequence-column)',
    'the reads are trimmed too short',
    'the guide is in the other mate (--mates)',
  ];
  return `likely causes: ${(offsetsGiven ? ['--offset is wrong (it counts from 0; leave it out to have it found)', ...causes] : causes).join('; ')}`;
}

export function countWarnings(
  summary: SampleCounts,
  { library, counts, exact }: ScreenResults,
  offsetsGiven: boolean,
): Warning[] {
  const { reads, matched, randomMatch } = summary;
  if (matched < (MIN_MATCHED_SHARE + randomMatch) * reads) {
    return [
      {
        code: 'poor_matching',
        message: `${matched === 0 ? 'no read' : `hardly any read (${showNumber(matched)} of ${showNumber(reads)})`} matches a guide; ${whyUnmatched(offsetsGiven)}`,
      },
    ];
  }
  // Inexact reads must outnumber exact ones by two standard deviations, so that chance alone does
  // not flag a guide with a small count.
  const suspect = [...counts.keys()]
    .filter(
      (guide) =>
        counts[guide] >= MIN_READS &&
        counts[guide] - 2 * exact[guide] > 2 * Math.sqrt(counts[guide]),
    )
    .sort((a, b) => counts[b] - counts[a]);
  if (suspect.length === 0) return [];
  const named = suspect
    .slice(0, GUIDES_SHOWN)
    .map(
      (guide) =>
        `${library.ids[guide]} (${showNumber(exact[guide])} of ${showNumber(counts[guide])} exact)`,
    );
  return [
    {
      code: 'inexact_guides',
      message: `the counts of ${showNumber(suspect.length)} of the guides are mostly inexact, such as ${named.join(', ')}; they may be mutated, or draw in reads of something else`,
    },
  ];
}
