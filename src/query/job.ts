import { type GenomeDescription, loadGenome } from '../index/genome-index.js';
import type { BandParameters } from '../index/bands.js';
import type { Slice } from '../index/postings.js';
import { loadPostings } from '../index/stored-postings.js';
import type { StageRunner } from '../runtime/runner.js';
import { Genome } from '../seq/genome.js';
import type { Stretches } from '../seq/stretches.js';
import { type IndexReader, withIndex } from '../storage/index-reader.js';
import { KnownVariants } from './known-variants.js';
import type { QueryParameters, SharedQueryOptions } from './options.js';
import { loadScope } from './scope.js';

/** What all the samples of one call share. */
export interface QueryJob {
  runner: StageRunner;
  options: SharedQueryOptions;
  parameters: QueryParameters;
  indexId: string;
  genome: Genome;
  bands: BandParameters;
  slices: Slice[];
  scope: Stretches;
  known: KnownVariants;
}

export function loadJob(
  runner: StageRunner,
  options: SharedQueryOptions,
  parameters: QueryParameters,
): Promise<QueryJob> {
  return withIndex(options.index, async (reader: IndexReader<GenomeDescription>) => {
    const genome = new Genome(await loadGenome(reader));
    const scope = await loadScope(genome, parameters);
    const known = await KnownVariants.load(genome, parameters);
    const { id, description } = reader.manifest;
    return {
      runner,
      options,
      parameters,
      indexId: id,
      genome,
      bands: description.parameters,
      slices: await loadPostings(reader),
      scope,
      known,
    };
  });
}
