// The features that a genome index keeps beside its bases.
import type { Warning } from '../error.js';
import type { Annotation, ContigNotes } from '../formats/annotation/annotation.js';
import { fitAnnotation } from '../formats/annotation/fit-annotation.js';
import { decodeBases } from '../seq/bases.js';
import type { AnnotatedContig } from '../seq/features.js';
import type { Genome } from '../seq/genome.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import { msgpack } from '../storage/level/manifest.js';

const SECTION = 'genome/features';

export interface GenomeFeatures {
  /** Those that have any. */
  contigs: AnnotatedContig[];
  /** Doubts about the annotation, which every sample inherits. */
  warnings: Warning[];
}

/** A file's notes on the genome's contigs, by their numbers. */
export interface FeatureSource {
  annotation: Annotation;
  matched: Map<number, ContigNotes>;
  isReference: boolean;
}

/** Where two sources have features for a contig, the later one's are kept. */
export function genomeFeatures(
  genome: Genome,
  sources: FeatureSource[],
  warnings: Warning[],
): GenomeFeatures {
  const lettersOf = (contig: number) => (from: number, to: number) =>
    decodeBases(genome.unpack(genome.starts[contig] + from, genome.starts[contig] + to));
  const fitted = sources.flatMap(({ annotation, matched, isReference }) =>
    fitAnnotation(
      annotation,
      matched,
      { contigs: genome.contigs, lettersOf, isReference },
      warnings,
    ),
  );
  const byName = new Map(fitted.map((contig) => [contig.name, contig]));
  return { contigs: genome.contigs.flatMap(({ name }) => byName.get(name) ?? []), warnings };
}

/** Writes nothing for a genome without an annotation. */
export async function writeFeatures(writer: IndexWriter, features: GenomeFeatures): Promise<void> {
  if (features.contigs.length + features.warnings.length > 0)
    await writer.write(SECTION, Buffer.from(msgpack.pack(features)));
}

export async function loadFeatures(reader: IndexReader<unknown>): Promise<GenomeFeatures> {
  if (!(SECTION in reader.manifest.sections)) return { contigs: [], warnings: [] };
  const bytes = await reader.read(SECTION, Buffer.alloc(reader.sectionBytes(SECTION)));
  return msgpack.unpack(bytes) as GenomeFeatures;
}
