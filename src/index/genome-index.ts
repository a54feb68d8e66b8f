import { BandseqError, checkChoice, checkInteger, option } from '../error.js';
import type { Contig, Genome, GenomeData } from '../seq/genome.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import { AbsoluteSketcher } from './absolute-sketcher.js';
import {
  type BandParameters,
  MAX_SKETCH_LENGTH,
  MAX_WINDOW,
  Seeds,
  type Sketcher,
} from './bands.js';
import { POSTING_BYTES, type PostingCollector, SLICES } from './postings.js';
import { RelativeSketcher } from './relative-sketcher.js';
import { EMBEDDINGS, MAX_K } from './shingles.js';
import { writePostings } from './stored-postings.js';

export interface GenomeDescription {
  parameters: BandParameters;
  contigs: Contig[];
  postings: number;
  /** Absent in format 1, which has none. */
  features?: number;
}

/**
 * A key that occurs more often than this is too repetitive to map a read, so only this many of its
 * postings are kept.
 */
const MAX_POSTINGS_PER_KEY = 512;

/**
 * Fills in and checks the band options. The smaller the window, the more errors a read may have,
 * so the defaults are the smallest that keep chance hits rare in a genome of this length.
 */
export function genomeParameters(length: number, given: Partial<BandParameters>): BandParameters {
  const embedding = checkChoice(option('embedding'), given.embedding ?? 'relative', EMBEDDINGS);
  const uniqueLength = Math.ceil(Math.log2(length + 1) / 2);
  const defaultK = Math.min(MAX_K, Math.max(10, uniqueLength + 1));
  // The default k follows the window, so a wrong window must be refused first.
  if (given.window !== undefined) checkInteger(option('window'), given.window, 4, MAX_WINDOW);
  const k = checkInteger(
    option('k'),
    given.k ?? Math.min(defaultK, given.window ?? MAX_K),
    4,
    MAX_K,
  );
  const relative = embedding === 'relative';
  const defaultWindow = relative ? Math.min(30, 2 * k - 2) : 24;
  return {
    embedding,
    window: checkInteger(
      option('window'),
      given.window ?? defaultWindow,
      relative ? k : 8,
      MAX_WINDOW,
    ),
    k: relative ? k : 1,
    bands: checkInteger(option('bands'), given.bands ?? 2, 1, 64),
    rows: checkInteger(option('rows'), given.rows ?? (relative ? 2 : 2 * uniqueLength), 1, 64),
  };
}

export function createSketcher(parameters: BandParameters): Sketcher {
  return parameters.embedding === 'relative'
    ? new RelativeSketcher(parameters)
    : new AbsoluteSketcher(parameters);
}

/** A posting's value is its anchor: position * 2 + strand. */
export function addGenomePostings(
  genome: Genome,
  parameters: BandParameters,
  postings: PostingCollector,
): void {
  const sketcher = createSketcher(parameters);
  const bases = new Uint8Array(MAX_SKETCH_LENGTH);
  const seeds = new Seeds();
  const step = MAX_SKETCH_LENGTH - parameters.window + 1;
  for (const [contig, { circular }] of genome.contigs.entries()) {
    // A window starts at every base of a circle.
    const end = genome.ends[contig] + (circular ? parameters.window - 1 : 0);
    for (let from = genome.starts[contig]; from + parameters.window <= end; from += step) {
      const to = Math.min(end, from + MAX_SKETCH_LENGTH);
      seeds.count = 0;
      sketcher.sketchReference(genome.unpackAround(contig, from, to, bases), to - from, seeds);
      for (let i = 0; i < seeds.count; i++) {
        const position = from + (seeds.anchors[i] >> 1);
        const excess = position < genome.ends[contig] ? 0 : genome.excessTurns(contig, position);
        postings.add(seeds.keys[i], 2 * (from - excess) + seeds.anchors[i]);
      }
    }
  }
}

/** How often the genome must be sketched for each pass's postings to fit in memory. */
function passesNeeded(
  memory: number,
  genome: Genome,
  { embedding, window, k, bands, rows }: BandParameters,
): number {
  // Each MinHash value changes at 2 / (shingles + 1) of the windows.
  const density = embedding === 'absolute' ? 1 : 1 - (1 - 2 / (window - k + 2)) ** rows;
  const free = memory - genome.packed.buffer.byteLength;
  const postingBytes = POSTING_BYTES * bands * density * genome.length;
  if (free < (2 * postingBytes) / SLICES) {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('memory')} is too small for this reference, which needs ${Math.ceil((memory - free + (2 * postingBytes) / SLICES) / 1e6)}M at least`,
    );
  }
  // One more slice is held while it is sorted.
  return SLICES / Math.min(SLICES, Math.floor((SLICES * free) / postingBytes) - 1);
}

export async function writeGenome(
  writer: IndexWriter,
  genome: Genome,
  parameters: BandParameters,
  memory: number,
): Promise<GenomeDescription> {
  const postings = await writePostings(
    writer,
    (collector) => addGenomePostings(genome, parameters, collector),
    { passes: passesNeeded(memory, genome, parameters), maxPerKey: MAX_POSTINGS_PER_KEY },
  );
  await writer.write('genome/bases', genome.packed);
  await writer.write('genome/run-starts', genome.data.runStarts);
  await writer.write('genome/run-ends', genome.data.runEnds);
  await writer.write('genome/run-letters', genome.data.runLetters);
  return { parameters, contigs: genome.contigs, postings };
}

/** Loads the reference into memory that threads can share. */
export async function loadGenome(reader: IndexReader<GenomeDescription>): Promise<GenomeData> {
  if (reader.manifest.kind !== 'genome') {
    throw new BandseqError(
      'BAD_INDEX',
      `${reader.folder}: is not the index of a genome; give the index of a FASTA or GenBank reference`,
    );
  }
  const read = <View extends ArrayBufferView>(
    name: string,
    view: new (buffer: SharedArrayBuffer) => View,
  ): Promise<View> => reader.read(name, new view(new SharedArrayBuffer(reader.sectionBytes(name))));
  return {
    contigs: reader.manifest.description.contigs,
    packed: await read('genome/bases', Int32Array<SharedArrayBuffer>),
    runStarts: await read('genome/run-starts', Float64Array<SharedArrayBuffer>),
    runEnds: await read('genome/run-ends', Float64Array<SharedArrayBuffer>),
    runLetters: await read('genome/run-letters', Uint8Array<SharedArrayBuffer>),
  };
}
