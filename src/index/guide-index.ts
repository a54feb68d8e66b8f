// The index of a guide library: its guides, and the postings of their MinHash bands.
import { BandseqError } from '../error.js';
import type { Guides } from '../formats/genes/shared-guides.js';
import { type IndexReader, withIndex } from '../storage/level/index-reader.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import { msgpack } from '../storage/level/manifest.js';
import type { BandParameters } from './bands.js';
import { guideSlices } from './guide-bands.js';
import type { Slice } from './packed-slice.js';
import { loadPostings, writePostings } from './stored-postings.js';

export interface GuideDescription {
  parameters: BandParameters;
  guides: number;
  genes: number;
  postings: number;
}

export async function writeGuides(
  writer: IndexWriter,
  { ids, sequences, genes, rows, lacksGenes }: Guides,
  parameters: BandParameters,
): Promise<GuideDescription> {
  const postings = await writePostings(writer, guideSlices(sequences, parameters));
  const guides = {
    ids,
    sequences,
    genes,
    ...(rows && { rows }),
    ...(lacksGenes && { lacksGenes }),
  };
  await writer.write('guides', Buffer.from(msgpack.pack(guides)));
  return { parameters, guides: ids.length, genes: new Set(rows?.genes ?? genes).size, postings };
}

async function loadGuides(reader: IndexReader<GuideDescription>): Promise<Guides> {
  if (reader.manifest.kind !== 'guides') {
    throw new BandseqError(
      'BAD_INDEX',
      `${reader.folder}: is not the index of a guide library; give the library's file or its index`,
    );
  }
  return msgpack.unpack(
    await reader.read('guides', Buffer.alloc(reader.sectionBytes('guides'))),
  ) as Guides;
}

export function readGuideIndex(
  folder: string,
  withPostings: boolean,
): Promise<{ id: string; guides: Guides; parameters: BandParameters; slices?: Slice[] }> {
  return withIndex(folder, async (reader: IndexReader<GuideDescription>) => {
    const guides = await loadGuides(reader);
    const { id, description } = reader.manifest;
    const slices = withPostings ? await loadPostings(reader) : undefined;
    return { id, guides, parameters: description.parameters, slices };
  });
}
