import type { BinRange } from '../../runtime/bins.js';
import type { Stage } from '../../runtime/stage.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';
import { BIN_BASES, genomeBins } from './records/binning.js';
import type { CallInput, CallSetup } from './stages/region-caller.js';

const REGIONS_PER_PROCESS = 16;

/** Runs a stage on regions, each with the records of its halo too. Yields their outputs in order. */
export async function* runRegions<Setup extends CallSetup, Output>(
  job: QueryJob,
  stage: Stage<Setup, CallInput, Output>,
  setup: Setup,
  { bins }: MappedSample,
  regions: BinRange[],
): AsyncGenerator<Output> {
  const { known, resources, index, options } = job;
  function* inputs(): Generator<CallInput> {
    for (const range of regions) {
      const [from, to] = [range.from * BIN_BASES, range.to * BIN_BASES];
      const haloBins = range.from < genomeBins(job.genome) ? setup.halo / BIN_BASES : 0;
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
    inputsPerProcess: REGIONS_PER_PROCESS,
    folders: [index.folder],
    from: bins,
  })) {
    yield output;
    options.onProgress?.({ stage: stage.name, done: ++done, total: regions.length });
  }
}
