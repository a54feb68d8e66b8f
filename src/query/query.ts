import { dirname } from 'node:path';
import { fileStem } from '../formats/input.js';
import { laneBytes, laneFiles, makeLanes } from '../formats/lanes.js';
import { type GenomeDescription, loadGenome } from '../index/genome-index.js';
import { loadPostings } from '../index/stored-postings.js';
import { BinStore } from '../runtime/bin-store.js';
import { withRunner } from '../runtime/runner.js';
import { Genome } from '../seq/genome.js';
import { type IndexReader, withIndex } from '../storage/index-reader.js';
import { checkNewSamples, type Provenance, storeSamples } from '../storage/samples.js';
import { BIN_BASES } from './binning.js';
import { callRegions } from './call-regions.js';
import { type MappedSample, mapReads } from './map-reads.js';
import { type QueryOptions, queryParameters, type QuerySummary } from './options.js';
import { storeGenomeSample } from './store-sample.js';

/** Below this share of reads mapped, the summary says what may be wrong. */
const POOR_MAPPING = 0.1;
const LEAST_HELD_BYTES = 48e6;

function mappingWarnings({ reads, mapped, bases }: MappedSample, window: number): string[] {
  if (mapped >= POOR_MAPPING * reads) return [];
  const length = Math.round(bases / reads);
  const causes =
    length < window + 4
      ? `the reads are only ${length} bases long on average, too short for this index's ${window}-base windows; index again with a smaller --window and --k`
      : 'likely causes: the index is of another organism, the reads are mostly adapter or contamination, or they are bisulfite-treated or from a CRISPR screen';
  return [
    `hardly any read mapped (${mapped.toLocaleString('en-US')} of ${reads.toLocaleString('en-US')}); ${causes}`,
  ];
}

/** Maps a sample's reads, votes on each position, and stores the results. */
export async function query(options: QueryOptions): Promise<QuerySummary> {
  const parameters = queryParameters(options);
  const lanes = makeLanes(options.reads, options.mates);
  const name = options.sample ?? fileStem(lanes[0].reads);
  await laneBytes(lanes);
  return withRunner(options, async (runner) => {
    const { manifest, genome, slices } = await withIndex(
      options.index,
      async (reader: IndexReader<GenomeDescription>) => {
        await checkNewSamples([name], options);
        return {
          manifest: reader.manifest,
          genome: new Genome(await loadGenome(reader)),
          slices: await loadPostings(reader),
        };
      },
    );
    const bands = manifest.description.parameters;
    const bins = new BinStore(
      Math.ceil(genome.end / BIN_BASES),
      Math.max(LEAST_HELD_BYTES, genome.length),
      dirname(options.db ?? '.'),
    );
    try {
      const sample = await mapReads(
        runner,
        bins,
        { ...parameters, genome: genome.data, parameters: bands, slices },
        lanes,
        options,
      );
      const provenance: Provenance = {
        name,
        kind: 'genome',
        inputs: laneFiles(lanes),
        indexId: manifest.id,
        parameters,
      };
      const totals = await storeSamples([provenance], options, (database, [id]) =>
        storeGenomeSample(
          database,
          id,
          genome,
          sample,
          callRegions(runner, genome, sample, parameters, options),
        ),
      );
      return { sample: name, ...totals, warnings: mappingWarnings(sample, bands.window) };
    } finally {
      bins.close();
    }
  });
}
