// What the job does differently for a sample of amplicons.
import type { Warning } from '../../error.js';
import { lowerBound } from '../../seq/sorted.js';
import { type Stretch, Stretches } from '../../seq/stretches.js';
import type { AmpliconStore } from '../../storage/sqlite/genome/amplicon-store.js';
import { showNumber } from '../../system/numbers.js';
import type { MixtureSigns } from './calling/mixture.js';
import type { QueryJob } from './job.js';
import type { MappedReads } from './map-batches.js';
import { layOutPrimers, type PrimerFindings } from './prepare/primers/layout.js';
import { recogniseAmplicons } from './prepare/primers/piles.js';
import { END_SLACK, LIKELY_PRIMER_BASES, LONG_END_SLACK } from './prepare/primers/primer-sites.js';
import type { ReadType } from './records/read-type.js';
import type { StructuralEvent } from './structural/events.js';

/**
 * A failed amplicon still gets reads from other samples, the more so the deeper the run. So a base
 * needs this share of a typical amplicon's depth, within these bounds.
 */
const MIN_DEPTH = { share: 0.03, least: 5, most: 20 };
/** Without a scheme, no longer event in short reads is taken to lie within one amplicon. */
const LIKELY_INSERT_BASES = 350;
const MAX_NAMES = 100;
/** An error in an early cycle of PCR, from few templates, often reaches this share of the reads. */
const PCR_ERROR_SHARE = 0.15;

/** The job as it applies to one sample: with its primers and a higher depth, if it is amplicons. */
export function adaptToAmplicons(job: QueryJob, { ends, readType }: MappedReads): QueryJob {
  const { scheme, options, parameters } = job;
  if (parameters.primers === false || readType === 'assembly') return job;
  const signs = recogniseAmplicons(job.genome, ends, readType === 'long');
  if (!scheme && !signs) return job;
  const { share, least, most } = MIN_DEPTH;
  const depth = signs?.isWhole ? Math.ceil(share * signs.typicalReads) : most / 2;
  const { minDepth = Math.max(least, Math.min(most, depth)) } = options;
  return {
    ...job,
    parameters: { ...parameters, minDepth },
    primers: layOutPrimers(scheme?.sites ?? [], signs),
  };
}

export function withoutPcrErrors(signs: MixtureSigns): MixtureSigns {
  return {
    ...signs,
    majorShares: signs.majorShares.filter((share) => share < 1 - PCR_ERROR_SHARE),
  };
}

function liesInOneAmplicon(
  { genome, scheme, primers }: QueryJob,
  readType: ReadType,
  [from, to]: Stretch,
): boolean {
  if (scheme?.amplicons.length)
    return scheme.amplicons.some(
      ({ insert }) => from >= insert[0] + END_SLACK && to <= insert[1] - END_SLACK,
    );
  if (genome.contigAt(from) !== genome.contigAt(to)) return false;
  if (readType === 'short') return to - from <= LIKELY_INSERT_BASES;
  // Long reads' amplicons have any length. But where two are joined, a primer lies between the breaks.
  const ends = primers?.sites.map(([outer]) => Math.abs(outer)) ?? [];
  return ends.every((end) => end < from - LONG_END_SLACK || end > to + LONG_END_SLACK);
}

/**
 * PCR joins one amplicon to another, favours short products, and fails. So an event is believed only
 * within one amplicon, and a deletion only if it is in as many of the reads as any other call needs.
 */
export function isBelievable(
  job: QueryJob,
  readType: ReadType,
  store: AmpliconStore,
  { kind, boundaries, splitReads = 0 }: StructuralEvent,
): boolean {
  const { parameters } = job;
  const extent: Stretch = [Math.min(...boundaries), Math.max(...boundaries)];
  if (splitReads < parameters.minDepth) return false;
  if (!liesInOneAmplicon(job, readType, extent)) return false;
  const intact = kind === 'deletion' ? (store.meanDepth([extent]) ?? 0) : 0;
  return splitReads >= parameters.minAgreement * (splitReads + intact);
}

/** Stores each amplicon's depth where no other overlaps it, and returns the names of the dropouts. */
function storeDepths({ scheme, parameters }: QueryJob, store: AmpliconStore): string[] {
  const amplicons = scheme?.amplicons ?? [];
  const [starts, ends] = [0, 1].map((i) =>
    Float64Array.from(amplicons, ({ insert }) => insert[i]).sort(),
  );
  const edges = Float64Array.from([...starts, ...ends]).sort();
  const unshared = Stretches.of(
    Array.from(edges.subarray(1), (to, i): Stretch => [edges[i], to]).filter(
      ([from]) => lowerBound(starts, from + 1) - lowerBound(ends, from + 1) === 1,
    ),
  );
  const dropouts: string[] = [];
  for (const { name, extent, insert } of amplicons) {
    const depth = store.meanDepth(unshared.within(...insert)) ?? store.meanDepth([insert]);
    store.write(name, extent, depth);
    if (depth !== null && depth < parameters.minDepth) dropouts.push(name);
  }
  return dropouts;
}

function primerWarnings({ scheme, parameters }: QueryJob, primers: PrimerFindings): Warning[] {
  const silenced = primers.areCutOff
    ? 'the primers seem to have been cut off already'
    : `the first ${LIKELY_PRIMER_BASES} bases at each such place are likely a primer, and did not vote`;
  if (!scheme) {
    const message = `the reads look like amplicons, since they start at the same ${showNumber(primers.sites.length)} places; ${silenced}. A base needed a depth of ${parameters.minDepth}. Give the scheme with --primers, or --no-primers if the reads have none`;
    return [{ code: 'amplicons_detected', message }];
  }
  const { warnings } = scheme;
  const message = `most reads start where ${parameters.primers} has no primer, so it may be another scheme's or version's; ${silenced}`;
  return primers.missesScheme ? [...warnings, { code: 'wrong_primers', message }] : warnings;
}

/** Fills the `amplicons` view, and returns what there is to say of the primers and the dropouts. */
export function storeAmplicons(
  job: QueryJob,
  primers: PrimerFindings,
  store: AmpliconStore,
): Warning[] {
  const warnings = primerWarnings(job, primers);
  const dropouts = storeDepths(job, store);
  if (dropouts.length === 0) return warnings;
  const more = dropouts.length > MAX_NAMES ? ', and more in the amplicons view' : '';
  const message = `${dropouts.length} of ${job.scheme?.amplicons.length} amplicons have a depth below ${job.parameters.minDepth}, and are N: ${dropouts.slice(0, MAX_NAMES).join(', ')}${more}`;
  return [...warnings, { code: 'amplicon_dropout', message }];
}
