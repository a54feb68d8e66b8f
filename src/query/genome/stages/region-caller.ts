import type { ShuffleInput, Task } from '../../../runtime/stage.js';
import type { Genome } from '../../../seq/genome.js';
import { Stretches } from '../../../seq/stretches.js';
import type { IndexName } from './index-access.js';
import type { RegionKnowledge } from '../prepare/known-variants.js';
import { type QualityModel, recalibrate } from '../prepare/recalibration/model.js';
import { genomeKernel } from '../../../seq/genome-host.js';
import { assembleDivergentWindows } from '../prepare/assembly/assemble.js';
import { markDuplicates } from '../prepare/duplicates.js';
import type { PrimerLayout } from '../prepare/primers/primer-sites.js';
import { PrimerSilencer } from '../prepare/primers/silence.js';
import { collectIndels, knownIndels } from '../records/indels.js';
import { realign } from '../prepare/realign.js';
import { type CallKernel, Region, type RegionSetup } from '../records/region.js';
import { callVariants, noCalls, type RegionCalls } from '../calling/variants.js';

export interface CallSetup extends RegionSetup {
  index: IndexName;
  /** The edges of the stretches to call. */
  scope: Float64Array;
  /** If the reads are amplicons. */
  primers?: PrimerLayout;
  /** By read group, if duplicates are to be marked: its library's number. */
  libraries?: number[];
  /** By read group, if qualities are to be recalibrated. */
  qualityModels?: QualityModel[];
}

/** Positions [from, to), and their records. */
export interface CallInput extends ShuffleInput {
  from: number;
  to: number;
  known: RegionKnowledge;
}

/** Takes region after region from records to variants. */
export class RegionCaller {
  private readonly kernel: CallKernel;
  private readonly scope: Stretches;
  private readonly primers?: PrimerSilencer;

  constructor(
    private readonly genome: Genome,
    private readonly setup: CallSetup,
  ) {
    this.kernel = genomeKernel(new URL('call.wasm', import.meta.url), genome);
    this.scope = new Stretches(setup.scope);
    this.primers = setup.primers && new PrimerSilencer(setup.primers);
  }

  /** A stage's task, which runs `use` on each input's region. */
  task<Output>(use: (region: Region, input: CallInput) => Output): Task<CallInput, Output> {
    const run = (input: CallInput): Output =>
      this.withRegion(input, (region) => use(region, input));
    return Object.assign(run, { gathersRecords: true });
  }

  /** Lends `use` the reads as a BAM file has them: sorted, with duplicates marked, and recalibrated. */
  withRegion<Result>(input: CallInput, use: (region: Region) => Result): Result {
    const { libraries, qualityModels } = this.setup;
    return this.kernel.withTemporaryMemory(() => {
      const region = new Region(this.kernel, this.genome, this.scope, input, this.setup);
      if (libraries) markDuplicates(region, libraries);
      if (qualityModels) recalibrate(region, qualityModels);
      return use(region);
    });
  }

  /** Realigns the reads, counts their votes, and settles the disputed sites. */
  vote(region: Region, known: RegionKnowledge): RegionCalls {
    if (region.targets.length === 0 || region.isBlank) return noCalls();
    this.primers?.silence(region);
    if (region.readType !== 'short') return callVariants(region);
    const seen = collectIndels(region, 2, { listMore: this.kernel.exports.listClippedGaps });
    realign(region, seen, knownIndels(region, known.indels));
    assembleDivergentWindows(region);
    // A primer that was clipped may be aligned by now.
    this.primers?.silence(region);
    return callVariants(region);
  }
}
