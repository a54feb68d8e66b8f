import type { Warning } from '../../error.js';
import { showNumber, showShare } from '../../system/numbers.js';
import type { ScreenResults } from '../../storage/sqlite/screen/guide-counts.js';
import type { Losses } from './losses.js';
import type { CountParameters, SampleCounts } from './options.js';

const MIN_MATCHED_SHARE = 0.1;
/** A good screen has more of its reads counted than this. */
const USUAL_MATCHED_SHARE = 0.65;
const MAX_FALSE_SHARE = 0.01;
/** A guide's count is suspect if it is mostly inexact, over at least this many reads. */
const MIN_READS = 10;
const GUIDES_SHOWN = 3;
const TIED_GUIDES_SHOWN = 20;

function whyUnmatched(offsetsGiven: boolean): string {
  const causes = [
    'the library is not the one that was screened',
    'the wrong column was taken for the sequence (--sequence-column)',
    'the reads are trimmed too short',
    'the guide is in the other mate (--mates)',
  ];
  return `likely causes: ${(offsetsGiven ? ['--offset is wrong (it counts from 0; leave it out to have it found)', ...causes] : causes).join('; ')}`;
}

function whyLost(
  { ambiguous, unmatched, layouts }: SampleCounts,
  { library, unmatched: commonest }: ScreenResults,
  { inVector }: Losses,
  { offsets, flanks, guideMate, maxDistance }: CountParameters,
): string {
  const [[sequence, copies] = ['', 0]] = commonest;
  if (ambiguous > unmatched)
    return `most of the rest are equally near to two guides${offsets && !flanks ? '; leave out --offset, so that the flanks can tell them apart' : ''}`;
  if (library.sequences.every(({ length }) => length > sequence.length))
    return 'the commonest unmatched reads end before a guide would; they may be primer dimers, or trimmed too short';
  if (copies > unmatched / 4 && copies >= MIN_READS)
    return `${showNumber(copies)} of the rest have ${sequence} in place of a guide, which may be empty vector, a primer dimer or a guide that the library lacks`;
  if (offsets)
    return 'the rest may have their guides elsewhere; leave out --offset to have them found';
  if (typeof guideMate === 'number' && layouts[0].mate)
    return 'the rest may have their guides in the other mate; leave out --guide-mate';
  if (inVector > unmatched / 2)
    return `most of the rest have the vector's flanks but no guide of this library; it may be the wrong version or only one half of the library that was screened, or the guides may be cut short in the pool${maxDistance < 2 ? ', or --max-distance may be too strict' : ''}`;
  const otherMate = layouts[0].mate
    ? ''
    : ', or have the guide in a mate that was not given (--mates)';
  return layouts[0].flanks
    ? `most of the rest lack the vector's flanks; they may be PhiX or another amplicon${otherMate}`
    : `the rest may be of another library or its other half, or PhiX${otherMate}`;
}

function falseMatchWarnings({ falseMatch, byDistance }: SampleCounts): Warning[] {
  if (falseMatch <= MAX_FALSE_SHARE) return [];
  const stricter = Math.max(0, byDistance.findLastIndex((reads) => reads > 0) - 1);
  return [
    {
      code: 'false_matches',
      message: `about ${(100 * falseMatch).toFixed(1)}% of the counted reads are of guides that the library lacks, and match by chance; add those guides to it, or use --max-distance ${stricter}`,
    },
  ];
}

function tieWarnings({ library, counts }: ScreenResults, { ties }: Losses): Warning[] {
  // A few inexact ties may be damaged reads of the other guide.
  const tied = [...ties]
    .filter(([guide, { reads, exact }]) => (reads >= MIN_READS ? reads : exact) > counts[guide])
    .sort(([a, ofA], [b, ofB]) => ofB.reads - ofA.reads || a - b);
  if (tied.length === 0) return [];
  const named = tied
    .slice(0, TIED_GUIDES_SHOWN)
    .map(
      ([guide, { reads }]) =>
        `${library.ids[guide]} (${showNumber(reads)} tied, ${showNumber(counts[guide])} counted)`,
    );
  const more =
    tied.length > named.length ? ` and ${showNumber(tied.length - named.length)} more` : '';
  return [
    {
      code: 'tied_guides',
      message: `${showNumber(tied.length)} of the guides lose most of their reads to ties with another guide, so their counts are too low: ${named.join(', ')}${more}`,
    },
  ];
}

function inexactWarnings({ library, counts, exact }: ScreenResults): Warning[] {
  // Inexact reads must outnumber exact ones by two standard deviations, so that chance alone does
  // not flag a guide with a small count.
  const suspect: number[] = [];
  for (let guide = 0; guide < counts.length; guide++) {
    const reads = counts[guide];
    if (reads >= MIN_READS && reads - 2 * exact[guide] > 2 * Math.sqrt(reads)) suspect.push(guide);
  }
  suspect.sort((a, b) => counts[b] - counts[a]);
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

export function countWarnings(
  summary: SampleCounts,
  results: ScreenResults,
  losses: Losses,
  parameters: CountParameters,
): Warning[] {
  const { reads, matched, ambiguous, randomMatch, layouts } = summary;
  // Flanks keep random reads from matching.
  const chance = layouts[0]?.flanks ? 0 : randomMatch;
  if (matched + ambiguous < (MIN_MATCHED_SHARE + chance) * reads) {
    return [
      {
        code: 'poor_matching',
        message: `${matched === 0 ? 'no read' : `hardly any read (${showNumber(matched)} of ${showNumber(reads)})`} matches a guide; ${whyUnmatched(parameters.offsets !== undefined)}`,
      },
      ...falseMatchWarnings(summary),
    ];
  }
  const warnings = [
    ...tieWarnings(results, losses),
    ...falseMatchWarnings(summary),
    ...inexactWarnings(results),
  ];
  if (matched < USUAL_MATCHED_SHARE * reads) {
    warnings.unshift({
      code: 'few_counted',
      message: `only ${showShare(matched, reads)} of the reads were counted; ${whyLost(summary, results, losses, parameters)}`,
    });
  }
  return warnings;
}
