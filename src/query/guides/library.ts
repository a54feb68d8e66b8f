import { option, type Warning } from '../../error.js';
import { inputError } from '../../formats/input.js';
import { isFolder } from '../../system/folder.js';
import { readGuideLibrary } from '../../formats/genes/guide-library.js';
import { mapLibrary } from '../../formats/genes/gene-map.js';
import { geneWarnings } from '../../formats/genes/shared-guides.js';
import type { BandParameters } from '../../index/bands.js';
import {
  addCoveringBands,
  addMinHashBands,
  type GuideDescription,
  guideParameters,
  guidePlanes,
  type Guides,
  loadGuides,
} from '../../index/guide-index.js';
import { makeSlice, PostingCollector, type Slice, SLICES } from '../../index/postings.js';
import { loadPostings } from '../../index/stored-postings.js';
import { type IndexReader, withIndex } from '../../storage/level/index-reader.js';
import type { CountOptions } from './options.js';
import { type GuideTables, makeTables } from './tables.js';

export interface LoadedLibrary {
  guides: Guides;
  tables: GuideTables;
  indexId?: string;
  warnings: Warning[];
}

function tablesOf(
  planes: Int32Array,
  slices: Slice[],
  parameters: BandParameters,
  { search }: CountOptions,
): GuideTables {
  return {
    ...makeTables(planes, slices),
    minHash: search === 'lsh' ? { slices, parameters } : undefined,
  };
}

/** Indexes a library file in memory, with only the bands that the search will use. */
async function indexFile(options: CountOptions): Promise<LoadedLibrary> {
  const { warnings, ...guides } = await readGuideLibrary(options.library, options);
  const parameters = guideParameters(guides.sequences, {});
  const planes = guidePlanes(guides.sequences);
  const collector = new PostingCollector();
  addCoveringBands(planes, collector);
  if (options.search === 'lsh') addMinHashBands(guides.sequences, parameters, collector);
  const slices = Array.from({ length: SLICES }, (_, slice) =>
    makeSlice(collector.takeSlice(slice)),
  );
  return { guides, tables: tablesOf(planes, slices, parameters, options), warnings };
}

function loadIndex(options: CountOptions): Promise<LoadedLibrary> {
  return withIndex(options.library, async (reader: IndexReader<GuideDescription>) => {
    const guides = await loadGuides(reader);
    const { id, description } = reader.manifest;
    const tables = tablesOf(
      guidePlanes(guides.sequences),
      await loadPostings(reader),
      description.parameters,
      options,
    );
    return { guides, tables, indexId: id, warnings: geneWarnings(options.library, guides) };
  });
}

/** A job that goes on to test genes sets `needsGenes`, so that it fails before it counts. */
export type LibraryOptions = CountOptions & { needsGenes?: boolean };

export async function loadLibrary(options: LibraryOptions): Promise<LoadedLibrary> {
  const library = await (isFolder(options.library) ? loadIndex(options) : indexFile(options));
  if (options.geneMap !== undefined)
    library.guides = await mapLibrary(options.geneMap, library.guides, library.warnings);
  if (options.needsGenes && library.guides.lacksGenes)
    throw inputError(
      options.library,
      `names no genes; give ${option('geneMap')} a table of each guide's id or sequence and its gene`,
    );
  return library;
}
