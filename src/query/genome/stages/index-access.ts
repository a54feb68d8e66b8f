// How a stage gets at the index: from its caller's memory, or else from the folder.
import { BandseqError } from '../../../error.js';
import type { Fragments } from '../../../formats/reads/fragments.js';
import type { BandParameters } from '../../../index/bands.js';
import { type GenomeDescription, loadGenome } from '../../../index/genome-index.js';
import { PagedPostings } from '../../../index/paged-postings.js';
import type { Slice } from '../../../index/packed-slice.js';
import { PostingTable } from '../../../index/posting-table.js';
import { loadPostings, residentBytes } from '../../../index/stored-postings.js';
import { keyAdder } from '../../../index/wanted-postings.js';
import type { Resources } from '../../../runtime/stage.js';
import { Genome, type GenomeData } from '../../../seq/genome.js';
import { IndexReader } from '../../../storage/level/index-reader.js';

/** An index as a set-up names it. */
export interface IndexName {
  folder: string;
  id: string;
  parameters: BandParameters;
}

/** `Resources.loaded` for the stages of a query. */
export interface LoadedIndex {
  genome: GenomeData;
  slices?: Slice[];
}

export async function using<Result>(
  reader: IndexReader<GenomeDescription>,
  use: () => Promise<Result>,
): Promise<Result> {
  try {
    return await use();
  } finally {
    await reader.close();
  }
}

export function openIndex(
  { folder, id }: IndexName,
  { folders }: Resources,
): IndexReader<GenomeDescription> {
  const reader = new IndexReader<GenomeDescription>(folders?.[folder] ?? folder);
  if (reader.manifest.id === id) return reader;
  throw new BandseqError(
    'BAD_INDEX',
    `${reader.folder}: is not the index that this job started with; was it rebuilt?`,
  );
}

export async function accessGenome(name: IndexName, resources: Resources): Promise<Genome> {
  if (resources.loaded) return new Genome((resources.loaded as LoadedIndex).genome);
  const reader = openIndex(name, resources);
  return new Genome(await using(reader, () => loadGenome(reader)));
}

/** A posting table, and what makes it right for some batches of reads. */
export interface PostingAccess {
  table: PostingTable;
  /** Returns how many of the batches, from the first, the table now serves. */
  prepare(batches: Fragments[]): Promise<number>;
}

function pagedAccess(reader: IndexReader<GenomeDescription>, memory: number): PostingAccess {
  const paged = new PagedPostings(reader, memory);
  const want = keyAdder(reader.manifest.description.parameters, paged.wanted);
  const table = new PostingTable();
  let most = Infinity;
  const prepare = async (batches: Fragments[]): Promise<number> => {
    const count = Math.min(most, batches.length);
    paged.wanted.clear();
    batches.slice(0, count).forEach(want);
    const slices = await paged.fetch();
    if (slices) {
      table.use(slices);
      return count;
    }
    if (count > 1) most = Math.ceil(count / 2);
    else paged.grow();
    return prepare(batches);
  };
  return { table, prepare: (batches) => using(reader, () => prepare(batches)) };
}

export async function accessPostings(
  name: IndexName,
  resources: Resources,
): Promise<PostingAccess> {
  const { memory = Infinity } = resources;
  let slices = (resources.loaded as LoadedIndex | undefined)?.slices;
  if (!slices) {
    const reader = openIndex(name, resources);
    const room = resources.loaded ? memory : memory - reader.sectionBytes('genome/bases');
    if (resources.loaded || residentBytes(reader.manifest) > room) return pagedAccess(reader, room);
    slices = await using(reader, () => loadPostings(reader));
  }
  return { table: new PostingTable(slices), prepare: async (batches) => batches.length };
}
