import { BandseqError, checkInteger, messagesOf, option } from '../error.js';
import { ContigNames } from '../formats/contig-names.js';
import type { LibraryColumns } from '../formats/genes/library-columns.js';
import { readAnnotation } from '../formats/gff3.js';
import { readIndexInput } from '../formats/index-input.js';
import { memoryBudget } from '../runtime/options.js';
import type { Contig } from '../seq/genome.js';
import { GenomeBuilder } from '../seq/genome-builder.js';
import { checkIndexTarget, writeIndex } from '../storage/level/index-writer.js';
import { describeIndex, type IndexInfo } from './describe.js';
import { genomeParameters, writeGenome } from './genome-index.js';
import { guideParameters, writeGuides } from './guide-index.js';
import { SLICES } from './postings.js';
import type { Embedding } from './shingles.js';

export interface IndexOptions extends LibraryColumns {
  /** A genome in one file or several, or a guide library; plain or gzipped. `-` is standard input. */
  input: string | string[];
  /** A GFF3 file for the genome. Only which contigs are circular is taken from it. */
  annotation?: string;
  /** Contigs that are circular, besides those that the files say are. `*` matches any text. */
  circular?: string[];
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

async function markCircles(
  contigs: Contig[],
  { annotation, circular = [] }: IndexOptions,
): Promise<void> {
  if (annotation !== undefined) (await readAnnotation(annotation)).markCircles(contigs);
  const names = new ContigNames(contigs, 'the reference');
  for (const contig of names.match([circular].flat(), option('circular')))
    contigs[contig].circular = true;
}

function checkNoGenomeOptions(options: IndexOptions): void {
  for (const name of ['annotation', 'circular'] as const)
    if (options[name]?.length)
      throw new BandseqError(
        'BAD_USAGE',
        `${option(name)} is for a genome, and this is a guide library`,
      );
}

export async function buildIndex(
  options: IndexOptions,
): Promise<IndexInfo & { warnings: string[] }> {
  const { output, force = false } = options;
  const paths = [options.input].flat();
  if (paths.length === 0) throw new BandseqError('BAD_USAGE', `${option('input')} names no file`);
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
  const content = await readIndexInput(paths, builder, options);
  if (!Array.isArray(content)) {
    checkNoGenomeOptions(options);
    const parameters = guideParameters(content.sequences, options);
    await writeIndex(output, { kind: 'guides', shards: shardsFor(0), force }, (writer) =>
      writeGuides(writer, content, parameters),
    );
    return { ...describeIndex(output), warnings: messagesOf(content.warnings) };
  }
  await markCircles(content, options);
  const genome = builder.finish(content);
  const parameters = genomeParameters(genome.length, options);
  await writeIndex(output, { kind: 'genome', shards: shardsFor(genome.length), force }, (writer) =>
    writeGenome(writer, genome, parameters, memory),
  );
  return { ...describeIndex(output), warnings: [] };
}
