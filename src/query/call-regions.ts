import { balanceBins } from '../runtime/bins.js';
import type { RunOptions, StageRunner } from '../runtime/runner.js';
import { MAX_BAND } from '../seq/affine.js';
import type { Genome } from '../seq/genome.js';
import { MAX_PALETTE_BASES } from '../storage/palette.js';
import { BIN_BASES } from './binning.js';
import { type CallInput, type CallOutput, stage } from './consensus/call-stage.js';
import { type MappedSample, shapeOf } from './map-reads.js';
import type { QueryParameters } from './options.js';

const READS_A_REGION = 50_000;

/** Balances the bins into regions and calls each. Yields them in the order of the genome. */
export async function* callRegions(
  runner: StageRunner,
  genome: Genome,
  sample: MappedSample,
  parameters: QueryParameters,
  { onProgress }: RunOptions,
): AsyncGenerator<CallOutput> {
  const { bins, longestSpan, hasText } = sample;
  const ranges = balanceBins(bins.counts, READS_A_REGION, MAX_PALETTE_BASES / BIN_BASES);
  const reach = longestSpan + MAX_BAND;
  // A position depends on its reads, they on the indels under them, and those on their reads.
  const haloBins = Math.ceil((3 * reach) / BIN_BASES);
  function* inputs(): Generator<CallInput> {
    for (const { from, to } of ranges) {
      yield {
        from: from * BIN_BASES,
        to: to * BIN_BASES,
        bytes: bins.read({ from: from - haloBins, to: to + haloBins }),
      };
    }
  }
  const setup = {
    genome: genome.data,
    rules: parameters,
    keepMatches: parameters.keepMatches,
    hasText,
    meanDepth: shapeOf(sample, genome).meanDepth,
    reach,
    halo: haloBins * BIN_BASES,
  };
  let done = 0;
  for await (const output of runner.run(stage, setup, inputs())) {
    yield output;
    onProgress?.({ stage: stage.name, done: ++done, total: ranges.length });
  }
}
