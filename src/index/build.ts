import { checkInteger } from '../error.js';
import { readReference } from '../formats/reference.js';
import { GenomeBuilder } from '../seq/genome.js';
import { checkIndexTarget, writeIndex } from '../storage/index-writer.js';
import { describeIndex, type IndexInfo } from './describe.js';
import { genomeParameters, writeGenome } from './genome-index.js';
import { SLICES } from './postings.js';
import type { Embedding } from './shingles.js';

export interface IndexOptions {
  /** A FASTA or GenBank file, plain or gzipped; `-` is standard input. */
  input: string;
  /** The folder to write. */
  output: string;
  /** Bases in a window. The default follows the genome's length. */
  window?: number;
  /** Bases in a shingle, up to 16. The default follows the genome's length. */
  k?: number;
  /** Bands for each window. Default 2. */
  bands?: number;
  /** MinHash values in a band. Default 2 for the relative embedding. */
  rows?: number;
  /** LevelDB folders, up to 256. Default: one for each 50 million bases, and at least 2. */
  shards?: number;
  /** Default `relative`. */
  embedding?: Embedding;
  /** Replace an index that is already there. */
  force?: boolean;
}

const BASES_A_SHARD = 50e6;

export async function buildIndex(options: IndexOptions): Promise<IndexInfo> {
  const { input, output, force = false } = options;
  checkIndexTarget(output, force);
  const builder = new GenomeBuilder();
  await readReference(input, builder);
  const genome = builder.finish();
  const parameters = genomeParameters(genome.length, options);
  const usualShards = Math.min(SLICES, Math.max(2, Math.ceil(genome.length / BASES_A_SHARD)));
  const shards = checkInteger('--shards', options.shards ?? usualShards, 1, SLICES);
  await writeIndex(output, { kind: 'genome', shards, force }, (writer) =>
    writeGenome(writer, genome, parameters),
  );
  return describeIndex(output);
}
