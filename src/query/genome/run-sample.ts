import { dirname } from 'node:path';
import { laneFiles } from '../../formats/reads/lanes.js';
import { type Database, DEFAULT_DATABASE } from '../../storage/sqlite/database.js';
import { storeFeatures } from '../../storage/sqlite/genome/feature-store.js';
import { startDatabase } from '../../storage/sqlite/genome/position-file.js';
import { positionsOf } from '../../storage/sqlite/genome/positions.js';
import { storeQualities } from '../../storage/sqlite/genome/recalibration.js';
import { type Provenance, storeSamples } from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { adaptToAmplicons } from './amplicons.js';
import { adaptToReadType } from './read-type-rules.js';
import { AlignmentFile } from './bam/file.js';
import { balance, type CallPlan, regionsToCall } from './balance.js';
import { binCount } from './records/binning.js';
import { stage as callStage } from './stages/call-stage.js';
import { isAssembly } from './find-read-type.js';
import type { QueryJob } from './job.js';
import type { MappedReads } from './map-batches.js';
import { mapLanes, suitWorkers } from './map-lanes.js';
import { type MappedSample, mapReads, type SampleInput } from './map-reads.js';
import type { QuerySummary } from './options.js';
import { learnQualities, type LearntQualities } from './learn-qualities.js';
import { polishSites } from './polish-sites.js';
import { withPlatform } from './read-groups.js';
import { runRegions } from './run-regions.js';
import { MixtureFound, type SampleResult, storeGenomeSample } from './store-sample.js';

/** Runs `write` in a transaction that holds the sample's row, and keeps all of it or nothing. */
export type SampleStore = <Result>(
  write: (database: Database, id: number) => Result | Promise<Result>,
) => Promise<Result>;

/** Stores a sample in the job's database, with the reference's features, which samples share. */
export function resultsStore(job: QueryJob, input: SampleInput): SampleStore {
  const provenance: Provenance = {
    name: input.name,
    kind: 'genome',
    inputs: laneFiles(input.lanes),
    indexId: job.index.id,
    parameters: job.parameters,
  };
  return (write) => {
    const [[firstPos, end]] = positionsOf(job.genome, job.scope);
    if (firstPos === 1) startDatabase(job.options.db ?? DEFAULT_DATABASE, end - 1);
    return storeSamples([provenance], job.options, async (database, [id]) => {
      const result = await write(database, id);
      storeFeatures(database, [id], job.features.contigs);
      return result;
    });
  };
}

/** Waits for the first item, so that the database is not locked while other machines do a stage. */
async function afterFirst<Item>(items: AsyncGenerator<Item>): Promise<AsyncIterable<Item>> {
  const first = await items.next();
  return (async function* () {
    if (!first.done) yield first.value;
    yield* items;
  })();
}

/** Calls the regions, and stores the sample and its alignments, whole or not at all. */
async function callAndStore(
  job: QueryJob,
  input: SampleInput,
  store: SampleStore,
  sample: MappedSample,
  plan: CallPlan,
  learnt?: LearntQualities[],
): Promise<SampleResult> {
  const { parameters, genome } = job;
  const groups = withPlatform(sample.groups, sample);
  const file = input.bam === undefined ? undefined : new AlignmentFile(input.bam, genome, groups);
  const setup = {
    ...plan.setup,
    qualityModels: learnt?.map(({ model }) => model),
    keepMatches: parameters.keepMatches,
    barcoded: sample.barcoded,
    meanDepth: plan.profile.meanDepth,
    alignments: file?.settings,
  };
  try {
    const regions = await afterFirst(
      runRegions(job, callStage, setup, sample, regionsToCall(job, sample, plan, !!file)),
    );
    const result = await store(async (database, id) => {
      storeWarnings(database, 'sample', id, input.warnings ?? []);
      learnt?.forEach(({ rows }, group) =>
        storeQualities(database, id, groups[group].ID ?? '', rows),
      );
      const stored = await storeGenomeSample(database, id, job, sample, plan, regions, file);
      file?.finish();
      return stored;
    });
    file?.publish();
    return result;
  } finally {
    file?.discard();
  }
}

/** Maps a sample into a new shuffle, which the caller must close. */
async function mapSample(job: QueryJob, input: SampleInput): Promise<MappedSample> {
  const { genome, options, runner } = job;
  const onWorkers =
    options.spark !== undefined && !job.shipsReads && (await suitWorkers(input.lanes));
  const bins = runner.shuffle({
    bins: binCount(genome),
    memory: job.memory.records,
    folder: options.workDir ?? dirname(options.db ?? '.'),
  });
  let mapped: MappedReads | undefined;
  try {
    mapped = await (onWorkers ? mapLanes : mapReads)(job, input, bins);
  } finally {
    if (!mapped) bins.close();
  }
  // The job now ships its reads, so there is only one more try.
  if (!mapped) return mapSample(job, input);
  return {
    ...mapped,
    bins,
    readType: isAssembly(mapped, genome.length) ? 'assembly' : mapped.readType,
  };
}

/** Runs one sample through the stages map, balance and call. */
export async function runSample(
  shared: QueryJob,
  input: SampleInput,
  store = resultsStore(shared, input),
): Promise<QuerySummary> {
  const { runner } = shared;
  const reusedBefore = runner.reused;
  const sample = await mapSample(shared, input);
  try {
    const job = adaptToAmplicons(adaptToReadType(shared, sample.readType), sample);
    const plan = balance(job, sample);
    if (sample.readType !== 'short') plan.long = await polishSites(job, sample);
    const learnt = job.parameters.recalibrate ? await learnQualities(job, sample, plan) : undefined;
    const result = await callAndStore(job, input, store, sample, plan, learnt).catch(
      (error: unknown) => {
        // Only the whole genome shows a mix of strains, which is then called again by stricter rules.
        if (!(error instanceof MixtureFound)) throw error;
        const setup = { ...plan.setup, mixture: error.mixture };
        return callAndStore(job, input, store, sample, { ...plan, setup }, learnt);
      },
    );
    return { sample: input.name, ...result, reusedChunks: runner.reused - reusedBefore };
  } finally {
    sample.bins.close();
  }
}
