import { balanceBins, type BinRange } from '../../runtime/bins.js';
import { MAX_BAND } from '../../seq/scores.js';
import { MAX_PALETTE_BASES } from '../../storage/sqlite/genome/palette.js';
import { BIN_BASES, genomeBins } from './records/binning.js';
import { type ErrorRates, fitErrorRates } from './records/error-rates.js';
import type { ReadProfile } from './structural/events.js';
import type { LongEvidence } from './structural/long/find-events.js';
import { isSaturated } from './mapping/complexity.js';
import type { CallSetup } from './stages/region-caller.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';

const READS_PER_REGION = 50_000;
const TILES_PER_REGION = 16_000;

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
  { scope, genome }: QueryJob,
  { bins, mapped, errors }: MappedSample,
  readLength: number,
): number {
  let [reads, bases, next] = [0, 0, 0];
  for (const [from, to] of scope.within(0, Infinity)) {
    bases += to - from;
    for (next = Math.max(next, Math.floor(from / BIN_BASES)); next * BIN_BASES < to; next++)
      reads += bins.counts[next];
  }
  if (errors) {
    // Each tile has its share of all the positions that long reads lie on.
    const tiles = bins.counts.subarray(0, genomeBins(genome)).reduce((sum, count) => sum + count);
    return (errors.positions * reads) / Math.max(1, tiles) / bases;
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

function regionsOf(counts: Float64Array, records = READS_PER_REGION): BinRange[] {
  return balanceBins(counts, records, MAX_PALETTE_BASES / BIN_BASES);
}

/**
 * The regions that may have results: those with a target, or a read in them or their halo. Any other may
 * still have a record for a BAM file. After them come the regions of what is filed past the genome.
 */
export function regionsToCall(
  { scope, genome }: QueryJob,
  { bins }: MappedSample,
  { regions, setup }: CallPlan,
  writesBam: boolean,
): BinRange[] {
  const haloBins = setup.halo / BIN_BASES;
  const end = genomeBins(genome);
  const hasAny = (from: number, to: number): boolean =>
    bins.counts.subarray(from, to).some((count) => count > 0);
  const within = regions.filter(
    ({ from, to }) =>
      writesBam ||
      scope.basesWithin(from * BIN_BASES, to * BIN_BASES) > 0 ||
      hasAny(Math.max(0, from - haloBins), Math.min(end, to + haloBins)),
  );
  const past = regionsOf(bins.counts.subarray(end))
    .map(({ from, to }) => ({ from: end + from, to: end + to }))
    .filter(({ from, to }) => hasAny(from, to));
  return [...within, ...past];
}

function errorRatesOf(
  { primers }: QueryJob,
  { readType, errors }: MappedSample,
): ErrorRates | undefined {
  if (readType !== 'long' || !errors) return undefined;
  const rates = fitErrorRates(errors);
  // A rapid kit's reads run outwards from its cuts, so only one strand reaches each end of an amplicon.
  return primers && !primers.isWhole ? { ...rates, hasBothStrands: false } : rates;
}

/** Groups the bins into regions of about equal read count. */
export function balance(job: QueryJob, sample: MappedSample): CallPlan {
  const reach = sample.longestSpan + MAX_BAND;
  // A call needs the reads over it. Realigning those needs the indels under them, and finding those
  // indels needs the reads over them in turn: three read spans in all.
  const halo = BIN_BASES * Math.ceil((3 * reach) / BIN_BASES);
  const readLength = sample.bases / sample.reads;
  const { longestInsert, readType } = sample;
  const records = readType === 'short' ? READS_PER_REGION : TILES_PER_REGION;
  return {
    regions: regionsOf(sample.bins.counts.subarray(0, genomeBins(job.genome)), records),
    setup: {
      index: job.index,
      scope: job.scope.edges,
      rules: job.parameters,
      readType,
      errorRates: errorRatesOf(job, sample),
      reach,
      halo,
      primers: job.primers,
      libraries: librariesOf(job, sample),
    },
    profile: { meanDepth: meanDepthOf(job, sample, readLength), readLength, longestInsert },
  };
}
