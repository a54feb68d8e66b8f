import { dirname } from 'node:path';
import { laneFiles } from '../formats/lanes.js';
import { BinStore } from '../runtime/bin-store.js';
import { storeQualities } from '../storage/recalibration.js';
import { type Provenance, storeSamples } from '../storage/samples.js';
import { AlignmentFile } from './alignments/file.js';
import { balance, type CallPlan, regionInputs } from './balance.js';
import { binCount } from './binning.js';
import { stage as callStage } from './consensus/call-stage.js';
import type { QueryJob } from './job.js';
import { type MappedSample, mapReads, type SampleInput } from './map-reads.js';
import type { QuerySummary } from './options.js';
import { learnQualities } from './recalibration/learn.js';
import { storeGenomeSample, type Totals } from './store-sample.js';
import { sampleWarnings } from './warnings.js';

const LEAST_HELD_BYTES = 48e6;

async function callAndStore(
  job: QueryJob,
  input: SampleInput,
  sample: MappedSample,
  plan: CallPlan,
  file?: AlignmentFile,
): Promise<Totals> {
  const { parameters } = job;
  const groups = input.groups.list;
  const learnt = parameters.recalibrate
    ? await learnQualities(job, sample, plan, groups.length)
    : undefined;
  const setup = {
    ...plan.setup,
    qualityModels: learnt?.map(({ model }) => model),
    keepMatches: parameters.keepMatches,
    barcoded: sample.barcoded,
    meanDepth: plan.shape.meanDepth,
    alignments: file?.settings,
  };
  const regions = job.runner.run(
    callStage,
    setup,
    regionInputs(job, sample, plan.regions, setup.halo, callStage.name),
  );
  const provenance: Provenance = {
    name: input.name,
    kind: 'genome',
    inputs: laneFiles(input.lanes),
    indexId: job.indexId,
    parameters,
  };
  return storeSamples([provenance], job.options, async (database, [id]) => {
    learnt?.forEach(({ rows }, group) =>
      storeQualities(database, id, groups[group].ID ?? '', rows),
    );
    const totals = await storeGenomeSample(database, id, job, sample, plan.shape, regions, file);
    file?.finish();
    return totals;
  });
}

/** Runs one sample through the stages map, balance and call. */
export async function runSample(job: QueryJob, input: SampleInput): Promise<QuerySummary> {
  const { genome, options } = job;
  const bins = new BinStore(
    binCount(genome, input.bam !== undefined),
    Math.max(LEAST_HELD_BYTES, genome.length),
    dirname(options.db ?? '.'),
  );
  let file: AlignmentFile | undefined;
  try {
    const sample = await mapReads(job, input, bins);
    const plan = balance(job, input, sample);
    if (input.bam !== undefined) file = new AlignmentFile(input.bam, genome, input.groups.list);
    const totals = await callAndStore(job, input, sample, plan, file);
    file?.publish();
    return { sample: input.name, ...totals, warnings: sampleWarnings(job, sample, plan) };
  } finally {
    bins.close();
    file?.discard();
  }
}
