import type { Fragments } from '../../../formats/reads/fragments.js';
import type { LongPlatform } from '../../../formats/reads/platform.js';
import type { Piece } from '../../../formats/reads/read-batch.js';
import type { ReadGroup } from '../../../formats/sam/sam-header.js';
import type { ShuffleOutput, Stage } from '../../../runtime/stage.js';
import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import { accessGenome, accessPostings, type IndexName } from './index-access.js';
import {
  BatchMapper,
  type BatchContext,
  type MappedBatch,
  type RecordOptions,
} from '../mapping/batch-mapper.js';
import { countInsertSizes } from '../mapping/insert-sizes.js';
import { listReadEnds, listTileEnds } from '../prepare/primers/read-ends.js';
import { countErrors } from '../mapping/long/count-errors.js';
import type { ErrorCounts } from '../records/error-rates.js';
import { LongMapper } from '../mapping/long/long-mapper.js';
import { withParcels } from '../records/parcels.js';
import { type ReadPacker, readPacker } from './read-parcels.js';
import { ownRead, type PlacedRead } from '../records/long-alignment.js';
import type { ReadType } from '../records/read-type.js';
import { Records } from '../records/records.js';
import { readSigns } from '../structural/long/read-signs.js';
import { type SampleSigns, sampleSigns } from '../structural/long/sample-signs.js';

export interface MapSetup extends RecordOptions {
  index: IndexName;
  /** If the user has said. */
  readType?: ReadType;
}

/** What reading the files showed of a batch. It comes back with the output, which a rerun may have without reading them. */
export interface AboutBatch extends BatchContext {
  lane: number;
  readGroup: ReadGroup;
  barcoded: boolean;
  readType: ReadType;
  mayBeContigs: boolean;
  /** Long reads among short ones, of which only the start is mapped. */
  cutReads: number;
  platform?: LongPlatform;
  piece?: Piece;
}

export interface MapInput {
  fragments: Fragments;
  about: AboutBatch;
}

export interface MapOutput extends Omit<MappedBatch, 'run'>, ShuffleOutput {
  about: AboutBatch;
  ends: Float64Array;
  insertSizes: Uint32Array;
  spans?: Stretch[];
  signs?: SampleSigns;
  errors?: ErrorCounts;
}

function mapShort(mapper: BatchMapper, { fragments, about }: MapInput): MapOutput {
  const batch = mapper.map(fragments, about);
  const records = new Records(batch.run.bytes);
  return { ...batch, about, ends: listReadEnds(records), insertSizes: countInsertSizes(records) };
}

function spansOf(read: PlacedRead): Stretch[] {
  return ownRead(read).parts.map(({ start, end }) => [start, end]);
}

function mapLong(
  mapper: LongMapper,
  genome: Genome,
  pack: ReadPacker,
  { fragments, about }: MapInput,
): MapOutput {
  const { placed, ...batch } = mapper.map(fragments, about);
  const ends = listTileEnds(new Records(batch.run.bytes));
  batch.run = withParcels(batch.run, pack(placed, fragments, about));
  const spans = about.mayBeContigs ? placed.flatMap(spansOf) : undefined;
  const signs = sampleSigns(placed.map((read) => readSigns(genome, read)));
  const errors = countErrors(genome, placed.map(ownRead));
  return {
    ...batch,
    about,
    signs,
    errors,
    spans,
    ends,
    insertSizes: new Uint32Array(0),
  };
}

export const stage: Stage<MapSetup, MapInput, MapOutput> = {
  name: 'map',
  module: import.meta.url,
  async start(setup, resources) {
    const genome = await accessGenome(setup.index, resources);
    const { table, prepare } = await accessPostings(setup.index, resources);
    const { parameters } = setup.index;
    const pack = readPacker(genome, setup);
    let short: BatchMapper | undefined;
    let long: LongMapper | undefined;
    return Object.assign(
      (input: MapInput) =>
        input.about.readType === 'short'
          ? mapShort((short ??= new BatchMapper(genome, parameters, table, setup)), input)
          : mapLong((long ??= new LongMapper(genome, parameters, table)), genome, pack, input),
      {
        prepare: (inputs: MapInput[]) => prepare(inputs.map(({ fragments }) => fragments)),
      },
    );
  },
};
