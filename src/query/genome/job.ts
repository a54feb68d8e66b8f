import { dirname, resolve } from 'node:path';
import type { Lane } from '../../formats/reads/lanes.js';
import { type GenomeFeatures, loadFeatures } from '../../index/genome-features.js';
import { type GenomeDescription, loadGenome } from '../../index/genome-index.js';
import { loadPostings, residentBytes } from '../../index/stored-postings.js';
import type { StageRunner } from '../../runtime/runner.js';
import type { Resources } from '../../runtime/stage.js';
import { Genome } from '../../seq/genome.js';
import type { Stretches } from '../../seq/stretches.js';
import { type IndexReader, withIndex } from '../../storage/level/index-reader.js';
import type { IndexName, LoadedIndex } from './stages/index-access.js';
import { loadPostingsOnThreads } from './stages/load-stage.js';
import { KnownVariants } from './prepare/known-variants.js';
import type { PrimerFindings } from './prepare/primers/layout.js';
import { loadScheme, type Scheme } from './prepare/primers/scheme.js';
import { type MemoryPlan, planMemory } from './memory-plan.js';
import type { QueryParameters, SharedQueryOptions } from './options.js';
import { loadScope } from './scope.js';
import { isSmallInput, type PickedPostings, pickPostings } from './small-input.js';

const LEARNING_BYTES = 64e6;

/** What all the samples of one call share. */
export interface QueryJob {
  runner: StageRunner;
  options: SharedQueryOptions;
  parameters: QueryParameters;
  memory: MemoryPlan;
  index: IndexName;
  resources: Resources;
  genome: Genome;
  features: GenomeFeatures;
  scope: Stretches;
  known: KnownVariants;
  scheme?: Scheme;
  /** To be called once a sample is mapped. */
  afterMapping?(): Promise<void>;
  /** Only in the copy that `adaptToAmplicons` makes for one sample. */
  primers?: PrimerFindings;
  /** Set once a worker on another machine has not seen a file, so that no more are asked to. */
  shipsReads?: boolean;
}

/** On another machine, loads the index as far as the task's memory allows. */
export function loadOnWorker(
  { folder }: IndexName,
  genome: Genome,
  { memory: budget, folders }: Resources,
): Promise<Pick<QueryJob, 'memory' | 'resources'>> {
  return withIndex(folders?.[folder] ?? folder, async (reader) => {
    const memory = planMemory(reader.manifest, { memory: budget, threads: 1 });
    const loaded: LoadedIndex = { genome: genome.data };
    if (!memory.paged) loaded.slices = await loadPostings(reader);
    return { memory, resources: { loaded, folders, memory: memory.paged?.memory } };
  });
}

type JobStart = Pick<QueryJob, 'runner' | 'options' | 'parameters' | 'memory'>;

async function postingsFor(
  { runner: { threads }, options, memory }: JobStart,
  reader: IndexReader<unknown>,
  index: IndexName,
  lanes?: Lane[],
): Promise<Partial<PickedPostings>> {
  // Where other processes map, this one needs postings only to learn insert sizes from a few reads.
  if (memory.paged || threads === 0) return {};
  const indexBytes = residentBytes(reader.manifest);
  if (!lanes || !(await isSmallInput(lanes, indexBytes)))
    return { slices: await loadPostingsOnThreads(reader, index, threads) };
  const { interleaved, db = '.' } = options;
  return pickPostings(lanes, index, indexBytes, { threads, interleaved, spillFolder: dirname(db) });
}

/** `lanes`, if given, are all that the job will map. */
export function loadJob(start: JobStart, lanes?: Lane[]): Promise<QueryJob> {
  const { options, parameters, memory } = start;
  return withIndex(options.index, async (reader: IndexReader<GenomeDescription>) => {
    const genome = new Genome(await loadGenome(reader));
    const scope = await loadScope(genome, parameters);
    const known = await KnownVariants.load(genome, parameters);
    const scheme = parameters.primers ? await loadScheme(genome, parameters.primers) : undefined;
    const index = {
      folder: resolve(options.index),
      id: reader.manifest.id,
      parameters: reader.manifest.description.parameters,
    };
    const { slices, checkInput } = await postingsFor(start, reader, index, lanes);
    const loaded: LoadedIndex = { genome: genome.data, slices };
    const afterMapping = async (): Promise<void> => {
      await checkInput?.();
      // Calling needs no postings, and the reads of a deep amplicon need their room.
      if (lanes) loaded.slices = undefined;
    };
    return {
      ...start,
      index,
      resources: { loaded, memory: memory.paged?.memory ?? LEARNING_BYTES },
      genome,
      features: await loadFeatures(reader),
      scope,
      known,
      scheme,
      afterMapping,
    };
  });
}
