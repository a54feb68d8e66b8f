// The alignment of a cohort at every position of its reference, as Gubbins takes it.
import { fastaRecord } from '../formats/fasta.js';
import type { Database } from '../storage/sqlite/database.js';
import { callReader } from '../storage/sqlite/genome/call-reader.js';
import type { CohortSample } from './cohort.js';
import type { Mask } from './mask.js';
import { windowsOf } from './sites.js';
import { safeNames } from './tables.js';

/** Gubbins refuses IUPAC codes. */
const REFUSED_CALLS = /[^ACGTN-]/g;
/** Newick gives most punctuation a meaning, and each tree builder refuses or rewrites some more. */
const REFUSED_IN_NAMES = /[^\p{L}\p{M}\p{N}_.-]/gu;

/** A row for each sample, with its contigs end to end. Insertions have no column. */
export function* exportFullAlignment(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
): Generator<string> {
  const readCalls = callReader(database);
  function* row({ contigs }: CohortSample): Generator<string> {
    for (const [i, contig] of contigs.entries()) {
      for (const [first, last] of windowsOf(contig)) {
        const calls = readCalls(contig, first, last);
        const origin = first - 1;
        for (const [start, end] of mask[i]?.within(origin, last) ?? [])
          calls.fill('N', start - origin, end - origin);
        yield calls.toString('latin1').replace(REFUSED_CALLS, 'N');
      }
    }
  }
  const names = safeNames(
    cohort.map(({ name }) => name),
    REFUSED_IN_NAMES,
  );
  for (const [i, sample] of cohort.entries()) yield* fastaRecord(names[i], row(sample));
}
