import { option, type Warning } from '../../error.js';
import { inputError } from '../../formats/input.js';
import { isFolder } from '../../system/folder.js';
import { hasConstructs } from '../../formats/genes/constructs.js';
import { readGuideLibrary } from '../../formats/genes/guide-library.js';
import { mapLibrary } from '../../formats/genes/gene-map.js';
import { geneWarnings, type Guides } from '../../formats/genes/shared-guides.js';
import { guideParameters, guidePlanes, guideSlices } from '../../index/guide-bands.js';
import { type ConstructLibrary, constructLibrary } from './constructs/designs.js';
import { checkConstructOptions, type CountOptions } from './options.js';
import { type GuideTables, makeTables } from './tables.js';

export interface LoadedLibrary {
  guides: Guides;
  tables: GuideTables;
  /** Set if the rows are constructs. `tables` are then those of their first guides. */
  constructs?: ConstructLibrary;
  indexId?: string;
  warnings: Warning[];
}

/** Indexes guides in memory, with only the bands that the search will use. */
export function indexGuides(
  sequences: string[],
  { search }: Pick<CountOptions, 'search'> = {},
): GuideTables {
  const tables = makeTables(guidePlanes(sequences));
  if (search !== 'lsh') return tables;
  const parameters = guideParameters(sequences, {});
  return { ...tables, minHash: { slices: guideSlices(sequences, parameters), parameters } };
}

async function indexFile(options: CountOptions): Promise<LoadedLibrary> {
  const { warnings, ...guides } = await readGuideLibrary(options.library, options);
  if (!hasConstructs(guides.sequences))
    return { guides, tables: indexGuides(guides.sequences, options), warnings };
  checkConstructOptions(options);
  const constructs = constructLibrary(guides.sequences, (own) => indexGuides(own, options));
  return { guides, tables: constructs.places[0].tables, constructs, warnings };
}

async function loadIndex({ library, search }: CountOptions): Promise<LoadedLibrary> {
  // Most counts start from a table, and need not load the code that reads an index.
  const { readGuideIndex } = await import('../../index/guide-index.js');
  const { id, guides, parameters, slices } = await readGuideIndex(library, search === 'lsh');
  const tables = { ...indexGuides(guides.sequences), minHash: slices && { slices, parameters } };
  return { guides, tables, indexId: id, warnings: geneWarnings(library, guides) };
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
