import { BandseqError, checkInteger, messagesOf, option, type Warning } from '../error.js';
import { matchContigs } from '../formats/annotation/match-contigs.js';
import { readAnnotation } from '../formats/annotation/read-annotation.js';
import { ContigNames } from '../formats/contig-names.js';
import type { LibraryColumns } from '../formats/genes/library-columns.js';
import { readIndexInput, type ReferenceFile } from '../formats/index-input.js';
import { memoryBudget, type RunOptions, threadCount } from '../runtime/options.js';
import { countFeatures } from '../seq/features.js';
import type { Contig } from '../seq/genome.js';
import { GenomeBuilder } from '../seq/genome-builder.js';
import { checkIndexTarget, writeIndex } from '../storage/level/index-writer.js';
import { describeIndex, type IndexInfo } from './describe.js';
import { type FeatureSource, genomeFeatures, writeFeatures } from './genome-features.js';
import { genomeParameters } from './genome-index.js';
import { guideParameters } from './guide-bands.js';
import { writeGuides } from './guide-index.js';
import { SLICES } from './postings.js';
import type { Embedding } from './shingles.js';
import { writeGenome } from './write-genome.js';

export interface IndexOptions extends LibraryColumns, Pick<RunOptions, 'threads' | 'onProgress'> {
  /** A genome in one file or several, or a guide library; plain or gzipped. `-` is standard input. */
  input: string | string[];
  /** The genome's genes as GFF3, GTF or GenBank, in place of any that `input` has for those contigs. */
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

/** The references' own annotations, and then the one that is given apart. */
async function featureSources(
  files: ReferenceFile[],
  contigs: Contig[],
  path: string | undefined,
  warnings: Warning[],
): Promise<FeatureSource[]> {
  const sources: FeatureSource[] = [];
  let first = 0;
  for (const { annotation, contigs: own } of files) {
    if (annotation) {
      const notes = [...matchContigs(annotation, own, warnings)];
      const matched = new Map(notes.map(([contig, each]) => [first + contig, each]));
      sources.push({ annotation, matched, isReference: true });
    }
    first += own.length;
  }
  if (path === undefined) return sources;
  const annotation = await readAnnotation(path, contigs);
  const matched = matchContigs(annotation, contigs, warnings);
  return [...sources, { annotation, matched, isReference: false }];
}

function markCircles(contigs: Contig[], sources: FeatureSource[], circular: string[] = []): void {
  for (const { matched } of sources)
    for (const [contig, notes] of matched) if (notes.circular) contigs[contig].circular = true;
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
  const run = {
    memory: memoryBudget(options),
    threads: threadCount(options),
    onProgress: options.onProgress,
  };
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
  const contigs = content.flatMap((file) => file.contigs);
  const warnings: Warning[] = [];
  const sources = await featureSources(content, contigs, options.annotation, warnings);
  markCircles(contigs, sources, options.circular);
  const genome = builder.finish(contigs);
  const features = genomeFeatures(genome, sources, warnings);
  const parameters = genomeParameters(genome.length, options);
  const target = { kind: 'genome', shards: shardsFor(genome.length), force };
  await writeIndex(output, target, async (writer) => {
    const description = await writeGenome(writer, genome, parameters, run);
    await writeFeatures(writer, features);
    return { ...description, features: countFeatures(features.contigs) };
  });
  return { ...describeIndex(output), warnings: messagesOf(warnings) };
}
