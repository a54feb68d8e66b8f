import type { ShuffleInput } from '../../runtime/stage.js';
import type { Genome } from '../../seq/genome.js';
import { Stretches } from '../../seq/stretches.js';
import type { IndexName } from '../index-access.js';
import type { RegionKnowledge } from '../known-variants.js';
import { type QualityModel, recalibrate } from '../recalibration/model.js';
import { clippedGaps } from './clipped-gaps.js';
import { Records } from '../records.js';
import { markDuplicates } from './duplicates.js';
import { collectIndels, gapsOf, knownIndels } from './indels.js';
import type { VoteRules } from './majority.js';
import { Pileup } from './pileup.js';
import { Realigner } from './realign.js';
import { Region } from './region.js';
import { VariantCaller } from './variants.js';

export interface CallSetup {
  index: IndexName;
  /** The edges of the stretches to call. */
  scope: Float64Array;
  rules: VoteRules;
  /** No record covers more reference bases than this, even once realigned. */
  reach: number;
  /** Each region comes with the records that start this near it. */
  halo: number;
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
  /** After `vote`, the region's counts. */
  readonly pileup = new Pileup();
  private readonly scope: Stretches;
  /** One buffer serves every region: a new one for each would be tens of megabytes of garbage. */
  private readonly records = new Records(new Uint8Array(0));

  constructor(
    private readonly genome: Genome,
    private readonly setup: CallSetup,
  ) {
    this.scope = new Stretches(setup.scope);
  }

  /** Sorts the reads, marks duplicates and recalibrates: the reads as a BAM file has them. */
  prepare(input: CallInput): Region {
    const { halo, reach, libraries, qualityModels } = this.setup;
    const region = new Region(
      this.genome,
      this.scope,
      this.records.load(input.bytes ?? new Uint8Array(0)),
      input,
      halo,
      reach,
    );
    if (libraries) markDuplicates(region, libraries);
    if (qualityModels) recalibrate(region, qualityModels);
    return region;
  }

  /** Realigns the reads, counts their votes, and settles the disputed sites. */
  vote(region: Region, known: RegionKnowledge): VariantCaller {
    const caller = new VariantCaller(region, this.pileup, this.setup.rules);
    if (region.targets.length === 0) return caller;
    const seen = collectIndels(region, 2, (_, record) => [
      ...gapsOf(region, record),
      ...clippedGaps(region, record),
    ]);
    new Realigner(region).realign(seen, knownIndels(region, known.indels));
    this.pileup.count(region);
    caller.call();
    return caller;
  }
}
