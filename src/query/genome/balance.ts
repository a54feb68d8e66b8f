import { balanceBins, type BinRange } from '../../runtime/bins.js';
import type { Stage } from '../../runtime/stage.js';
import { MAX_BAND } from '../../seq/scores.js';
import { MAX_PALETTE_BASES } from '../../storage/sqlite/genome/palette.js';
import { BIN_BASES } from './records/binning.js';
import type { SampleShape } from './structural/evidence.js';
import { isSaturated } from './mapping/complexity.js';
import type { CallInput, CallSetup } from './stages/region-caller.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';

const READS_A_REGION = 50_000;
const REGIONS_A_PROCESS = 16;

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
  { groups, complexity }: MappedSample,
): number[] | undefined {
  if (
    parameters.duplicates === 'keep' ||
    (parameters.duplicates === 'auto' && isSaturated(complexity))
  )
    return undefined;
  return groups.map(({ LB }) => groups.findIndex((group) => group.LB === LB));
}

/** Groups the bins into regions of about equal read count. */
export function balance(job: QueryJob, sample: MappedSample): CallPlan {
  const reach = sample.longestSpan + MAX_BAND;
  // A position depends on its reads, they on the indels under them, and those on their reads.
  const halo = BIN_BASES * Math.ceil((3 * reach) / BIN_BASES);
  const readLength = sample.bases / sample.reads;
  const { longestInsert } = sample;
  return {
    regions: balanceBins(sample.bins.counts, READS_A_REGION, MAX_PALETTE_BASES / BIN_BASES),
    setup: {
      index: job.index,
      scope: job.scope.edges,
      rules: job.parameters,
      reach,
      halo,
      libraries: librariesOf(job, sample),
    },
    shape: { meanDepth: meanDepthOf(job, sample, readLength), readLength, longestInsert },
  };
}

/** Runs a stage on regions, each with the records of its halo too. Yields their outputs in order. */
export async function* runRegions<Setup extends CallSetup, Output>(
  job: QueryJob,
  stage: Stage<Setup, CallInput, Output>,
  setup: Setup,
  { bins }: MappedSample,
  regions: BinRange[],
): AsyncGenerator<Output> {
  const { known, resources, index, options } = job;
  const haloBins = setup.halo / BIN_BASES;
  function* inputs(): Generator<CallInput> {
    for (const range of regions) {
      const [from, to] = [range.from * BIN_BASES, range.to * BIN_BASES];
      yield {
        from,
        to,
        bins: { from: range.from - haloBins, to: range.to + haloBins },
        known: known.around(from, to, setup.halo),
      };
    }
  }
  let done = 0;
  for await (const output of job.runner.run(stage, {
    setup,
    inputs: inputs(),
    resources,
    inputsPerProcess: REGIONS_A_PROCESS,
    folders: [index.folder],
    from: bins,
  })) {
    yield output;
    options.onProgress?.({ stage: stage.name, done: ++done, total: regions.length });
  }
}
