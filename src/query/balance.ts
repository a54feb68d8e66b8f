import { balanceBins, type BinRange } from '../runtime/bins.js';
import { MAX_BAND } from '../seq/affine.js';
import { MAX_PALETTE_BASES } from '../storage/palette.js';
import { BIN_BASES } from './binning.js';
import type { SampleShape } from './breakpoints/evidence.js';
import { isSaturated } from './complexity.js';
import type { CallInput, CallSetup } from './consensus/region-caller.js';
import type { QueryJob } from './job.js';
import type { MappedSample, SampleInput } from './map-reads.js';

const READS_A_REGION = 50_000;

/** How a mapped sample is to be called. */
export interface CallPlan {
  regions: BinRange[];
  setup: CallSetup;
  shape: SampleShape;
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
  // Some records are unmapped mates or second places, and reads hang over the edges of targets.
  return (Math.min(reads, mapped) * readLength) / (bases + (scope.edges.length / 2) * readLength);
}

function librariesOf(
  { parameters }: QueryJob,
  { groups }: SampleInput,
  { complexity }: MappedSample,
): number[] | undefined {
  if (
    parameters.duplicates === 'keep' ||
    (parameters.duplicates === 'auto' && isSaturated(complexity))
  )
    return undefined;
  return groups.list.map(({ LB }) => groups.list.findIndex((group) => group.LB === LB));
}

/** Groups the bins into regions of about equal read count. */
export function balance(job: QueryJob, input: SampleInput, sample: MappedSample): CallPlan {
  const reach = sample.longestSpan + MAX_BAND;
  // A position depends on its reads, they on the indels under them, and those on their reads.
  const halo = BIN_BASES * Math.ceil((3 * reach) / BIN_BASES);
  const readLength = sample.bases / sample.reads;
  const longestInsert = sample.inserts.reduce((most, { longest }) => Math.max(most, longest), 0);
  return {
    regions: balanceBins(sample.bins.counts, READS_A_REGION, MAX_PALETTE_BASES / BIN_BASES),
    setup: {
      genome: job.genome.data,
      scope: job.scope.edges,
      rules: job.parameters,
      reach,
      halo,
      libraries: librariesOf(job, input, sample),
    },
    shape: { meanDepth: meanDepthOf(job, sample, readLength), readLength, longestInsert },
  };
}

/** Each region's records, with its halo's. */
export function* regionInputs(
  { known, options }: QueryJob,
  { bins }: MappedSample,
  regions: BinRange[],
  halo: number,
  stage: string,
): Generator<CallInput> {
  for (const [done, range] of regions.entries()) {
    options.onProgress?.({ stage, done, total: regions.length });
    const [from, to] = [range.from * BIN_BASES, range.to * BIN_BASES];
    const bytes = bins.read({
      from: range.from - halo / BIN_BASES,
      to: range.to + halo / BIN_BASES,
    });
    yield { from, to, bytes, known: known.around(from, to, halo) };
  }
  options.onProgress?.({ stage, done: regions.length, total: regions.length });
}
