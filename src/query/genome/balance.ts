import { balanceBins, type BinRange } from '../../runtime/bins.js';
import { MAX_BAND } from '../../seq/scores.js';
import { MAX_PALETTE_BASES } from '../../storage/sqlite/genome/palette.js';
import { BIN_BASES } from './records/binning.js';
import type { ReadProfile } from './structural/events.js';
import type { LongEvidence } from './structural/long/find-events.js';
import { isSaturated } from './mapping/complexity.js';
import type { CallSetup } from './stages/region-caller.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';

const READS_PER_REGION = 50_000;

/** How a mapped sample is to be called. */
export interface CallPlan {
  regions: BinRange[];
  setup: CallSetup;
  profile: ReadProfile;
  /** Of a sample of long reads, once its sites are polished. */
  long?: LongEvidence;
}

/** The mean depth of the bins that have a target. */
function meanDepthOf(
  { scope }: QueryJob,
  { bins, mapped }: MappedSample,
  readLength: number,
): number {
  let [reads, bases, next] = [0, 0, 0];
  for (const [from, to] of scope.within(0, Infinity)) {
    bases += to - from;
    for (next = Math.max(next, Math.floor(from / BIN_BASES)); next * BIN_BASES < to; next++)
      reads += bins.counts[next];
  }
  // Some records are unmapped mates or secondary alignments, and reads hang over the edges of targets.
  return (Math.min(reads, mapped) * readLength) / (bases + (scope.edges.length / 2) * readLength);
}

function librariesOf(
  { parameters, primers }: QueryJob,
  { groups, complexity }: MappedSample,
): number[] | undefined {
  if (
    parameters.duplicates === 'keep' ||
    (parameters.duplicates === 'auto' && (primers || isSaturated(complexity)))
  )
    return undefined;
  return groups.map(({ LB }) => groups.findIndex((group) => group.LB === LB));
}

/** The regions that have a target, or a record in them or their halo. The others have no results. */
export function regionsToCall(
  { scope }: QueryJob,
  { bins }: MappedSample,
  { regions, setup }: CallPlan,
): BinRange[] {
  const haloBins = setup.halo / BIN_BASES;
  return regions.filter(
    ({ from, to }) =>
      scope.basesWithin(from * BIN_BASES, to * BIN_BASES) > 0 ||
      bins.counts.subarray(Math.max(0, from - haloBins), to + haloBins).some((count) => count > 0),
  );
}

/** Groups the bins into regions of about equal read count. */
export function balance(job: QueryJob, sample: MappedSample): CallPlan {
  const reach = sample.longestSpan + MAX_BAND;
  // A call needs the reads over it. Realigning those needs the indels under them, and finding those
  // indels needs the reads over them in turn: three read spans in all.
  const halo = BIN_BASES * Math.ceil((3 * reach) / BIN_BASES);
  const readLength = sample.bases / sample.reads;
  const { longestInsert } = sample;
  return {
    regions: balanceBins(sample.bins.counts, READS_PER_REGION, MAX_PALETTE_BASES / BIN_BASES),
    setup: {
      index: job.index,
      scope: job.scope.edges,
      rules: job.parameters,
      readType: sample.readType,
      reach,
      halo,
      primers: job.primers,
      libraries: librariesOf(job, sample),
    },
    profile: { meanDepth: meanDepthOf(job, sample, readLength), readLength, longestInsert },
  };
}
