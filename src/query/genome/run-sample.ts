import { dirname } from 'node:path';
import { laneFiles } from '../../formats/reads/lanes.js';
import { DEFAULT_DATABASE } from '../../storage/sqlite/database.js';
import { startDatabase } from '../../storage/sqlite/genome/position-file.js';
import { storeQualities } from '../../storage/sqlite/genome/recalibration.js';
import { type Provenance, storeSamples } from '../../storage/sqlite/samples.js';
import { AlignmentFile } from './bam/file.js';
import { balance, type CallPlan } from './balance.js';
import { binCount } from './records/binning.js';
import { stage as callStage } from './stages/call-stage.js';
import type { QueryJob } from './job.js';
import { type MappedSample, mapReads, type SampleInput } from './map-reads.js';
import type { QuerySummary } from './options.js';
import { learnQualities } from './learn-qualities.js';
import { runRegions } from './run-regions.js';
import { storeGenomeSample, type Totals } from './store-sample.js';
import { sampleWarnings } from './warnings.js';

/** Waits for the first item, so that the database is not locked while other machines do a stage. */
async function afterFirst<Item>(items: AsyncGenerator<Item>): Promise<AsyncIterable<Item>> {
  const first = await items.next();
  return (async function* () {
    if (!first.done) yield first.value;
    yield* items;
  })();
}

async function callAndStore(
  job: QueryJob,
  input: SampleInput,
  sample: MappedSample,
  plan: CallPlan,
  file?: AlignmentFile,
): Promise<Totals> {
  const { parameters } = job;
  const { groups } = sample;
  const learnt = parameters.recalibrate
    ? await learnQualities(job, sample, plan, groups.length)
    : undefined;
  const setup = {
    ...plan.setup,
    qualityModels: learnt?.map(({ model }) => model),
    keepMatches: parameters.keepMatches,
    barcoded: sample.barcoded,
    meanDepth: plan.profile.meanDepth,
    alignments: file?.settings,
  };
  const regions = await afterFirst(runRegions(job, callStage, setup, sample, plan.regions));
  startDatabase(job.options.db ?? DEFAULT_DATABASE, job.genome.longest);
  const provenance: Provenance = {
    name: input.name,
    kind: 'genome',
    inputs: laneFiles(input.lanes),
    indexId: job.index.id,
    parameters,
  };
  return storeSamples([provenance], job.options, async (database, [id]) => {
    learnt?.forEach(({ rows }, group) =>
      storeQualities(database, id, groups[group].ID ?? '', rows),
    );
    const totals = await storeGenomeSample(database, id, job, sample, plan.profile, regions, file);
    file?.finish();
    return totals;
  });
}

/** Runs one sample through the stages map, balance and call. */
export async function runSample(job: QueryJob, input: SampleInput): Promise<QuerySummary> {
  const { genome, options } = job;
  const bins = job.runner.shuffle({
    bins: binCount(genome, input.bam !== undefined),
    memory: job.memory.records,
    folder: options.workDir ?? dirname(options.db ?? '.'),
  });
  const reusedBefore = job.runner.reused;
  let file: AlignmentFile | undefined;
  try {
    const sample = await mapReads(job, input, bins);
    const plan = balance(job, sample);
    if (input.bam !== undefined) file = new AlignmentFile(input.bam, genome, sample.groups);
    const totals = await callAndStore(job, input, sample, plan, file);
    file?.publish();
    return {
      sample: input.name,
      ...totals,
      reusedChunks: job.runner.reused - reusedBefore,
      warnings: sampleWarnings(job, sample, plan),
    };
  } finally {
    bins.close();
    file?.discard();
  }
}
