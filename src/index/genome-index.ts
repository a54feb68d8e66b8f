import { BandseqError, checkChoice, checkInteger, option } from '../error.js';
import type { Contig, GenomeData } from '../seq/genome.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import { AbsoluteSketcher } from './absolute-sketcher.js';
import { type BandParameters, MAX_WINDOW, type Sketcher } from './bands.js';
import { RelativeSketcher } from './relative-sketcher.js';
import { EMBEDDINGS, MAX_K } from './shingles.js';

export interface GenomeDescription {
  parameters: BandParameters;
  contigs: Contig[];
  postings: number;
  /** Absent in format 1, which has none. */
  features?: number;
}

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
