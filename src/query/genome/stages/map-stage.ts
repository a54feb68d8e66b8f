import type { Fragments } from '../../../formats/reads/fragments.js';
import type { ReadGroup } from '../../../formats/sam/sam-header.js';
import type { ShuffleOutput, Stage } from '../../../runtime/stage.js';
import { accessGenome, accessPostings, type IndexName } from './index-access.js';
import {
  BatchMapper,
  type BatchContext,
  type MappedBatch,
  type RecordOptions,
} from '../mapping/batch-mapper.js';
import { countInsertSizes } from '../mapping/insert-sizes.js';
import { listReadEnds } from '../prepare/primers/read-ends.js';
import { Records } from '../records/records.js';

export interface MapSetup extends RecordOptions {
  index: IndexName;
}

/** What reading the files showed of a batch. It comes back with the output, which a rerun may have without reading them. */
export interface AboutBatch extends BatchContext {
  lane: number;
  readGroup: ReadGroup;
  barcoded: boolean;
}

export interface MapInput {
  fragments: Fragments;
  about: AboutBatch;
}

export interface MapOutput extends Omit<MappedBatch, 'run'>, ShuffleOutput {
  about: AboutBatch;
  ends: Float64Array;
  insertSizes: Uint32Array;
}

export const stage: Stage<MapSetup, MapInput, MapOutput> = {
  name: 'map',
  module: import.meta.url,
  async start(setup, resources) {
    const genome = await accessGenome(setup.index, resources);
    const { table, prepare } = await accessPostings(setup.index, resources);
    const mapper = new BatchMapper(genome, setup.index.parameters, table, setup);
    return Object.assign(
      ({ fragments, about }: MapInput) => {
        const batch = mapper.map(fragments, about);
        const records = new Records(batch.run.bytes);
        return {
          ...batch,
          about,
          ends: listReadEnds(records),
          insertSizes: countInsertSizes(records),
        };
      },
      {
        prepare: (inputs: MapInput[]) => prepare(inputs.map(({ fragments }) => fragments)),
      },
    );
  },
};
