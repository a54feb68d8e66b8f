import { checkInteger, option } from '../error.js';
import type { LibraryColumns } from '../formats/genes/library-columns.js';
import { readIndexInput } from '../formats/index-input.js';
import { memoryBudget } from '../runtime/options.js';
import { GenomeBuilder } from '../seq/genome.js';
import { checkIndexTarget, writeIndex } from '../storage/level/index-writer.js';
import { describeIndex, type IndexInfo } from './describe.js';
import { genomeParameters, writeGenome } from './genome-index.js';
import { guideParameters, writeGuides } from './guide-index.js';
import { SLICES } from './postings.js';
import type { Embedding } from './shingles.js';

export interface IndexOptions extends LibraryColumns {
  /** A genome or a guide library, plain or gzipped; `-` is standard input. */
  input: string;
  /** The folder to write. */
  output: string;
  /** Bases in a window. The default follows the genome's length. */
  window?: number;
  /** Bases in a shingle, up to 16. The default follows the genome's length. */
  k?: number;
  /** Bands for each window. Default 2, or for guides 8. */
  bands?: number;
  /** MinHash values in a band. Default 2 for the relative embedding, or for guides 10. */
  rows?: number;
  /** LevelDB folders, up to 256. Default: one for each 50 million bases, and at least 2. */
  shards?: number;
  /** Default `relative`; guides are always `absolute`. */
  embedding?: Embedding;
  /** Bytes for data; with fewer, the build makes more passes. Default: half of the machine's. */
  memory?: number;
  /** Replace an index that is already there. */
  force?: boolean;
}

const BASES_PER_SHARD = 50e6;

export async function buildIndex(
  options: IndexOptions,
): Promise<IndexInfo & { warnings: string[] }> {
  const { input, output, force = false } = options;
  const memory = memoryBudget(options);
  checkIndexTarget(output, force);
  const shardsFor = (bases: number): number =>
    checkInteger(
      option('shards'),
      options.shards ?? Math.min(SLICES, Math.max(2, Math.ceil(bases / BASES_PER_SHARD))),
      1,
      SLICES,
    );
  const builder = new GenomeBuilder();
  const library = await readIndexInput(input, builder, options);
  if (library) {
    const parameters = guideParameters(library.sequences, options);
    await writeIndex(output, { kind: 'guides', shards: shardsFor(0), force }, (writer) =>
      writeGuides(writer, library, parameters),
    );
  } else {
    const genome = builder.finish();
    const parameters = genomeParameters(genome.length, options);
    await writeIndex(
      output,
      { kind: 'genome', shards: shardsFor(genome.length), force },
      (writer) => writeGenome(writer, genome, parameters, memory),
    );
  }
  return { ...describeIndex(output), warnings: library?.warnings ?? [] };
}
