import { resolve } from 'node:path';
import { type GenomeFeatures, loadFeatures } from '../../index/genome-features.js';
import { type GenomeDescription, loadGenome } from '../../index/genome-index.js';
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
import type { MemoryPlan } from './memory-plan.js';
import type { QueryParameters, SharedQueryOptions } from './options.js';
import { loadScope } from './scope.js';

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
  /** Only in the copy that `adaptToAmplicons` makes for one sample. */
  primers?: PrimerFindings;
}

export function loadJob(
  start: Pick<QueryJob, 'runner' | 'options' | 'parameters' | 'memory'>,
): Promise<QueryJob> {
  const { runner, options, parameters, memory } = start;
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
    // Where other processes map, this one needs postings only to learn insert sizes from a few reads.
    const loaded: LoadedIndex = {
      genome: genome.data,
      slices:
        memory.paged || runner.threads === 0
          ? undefined
          : await loadPostingsOnThreads(reader, index, runner.threads),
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
    };
  });
}
