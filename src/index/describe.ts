import type { Contig } from '../seq/genome.js';
import type { FuzzyDescription } from '../storage/fuzzy-store.js';
import { type Manifest, readManifest } from '../storage/manifest.js';
import type { BandParameters } from './bands.js';
import type { FuzzyParameters } from './fuzzy-options.js';
import type { GenomeDescription } from './genome-index.js';

export interface IndexInfo extends BandParameters {
  kind: 'genome';
  /** The same input and options give the same id. */
  id: string;
  format: number;
  shards: number;
  postings: number;
  /** Bytes of content. */
  bytes: number;
  bases: number;
  contigs: Contig[];
}

/** A FuzzyIndex as of its last close. */
export interface FuzzyIndexInfo extends FuzzyParameters {
  kind: 'fuzzy';
  id: string;
  format: number;
  sequences: number;
  /** Bytes of content. */
  bytes: number;
}

/** Describes an index of any kind. */
export function describeFolder(folder: string): IndexInfo | FuzzyIndexInfo {
  const { kind, id, format, description } = readManifest(folder);
  if (kind !== 'fuzzy') return describeIndex(folder);
  const { parameters, sequences, bytes } = description as FuzzyDescription<FuzzyParameters>;
  return { kind, id, format, ...parameters, sequences, bytes };
}

export function describeIndex(folder: string): IndexInfo {
  const { id, format, shards, sections, description } = readManifest(
    folder,
  ) as Manifest<GenomeDescription>;
  const { parameters, postings, contigs } = description;
  const bytes = Object.values(sections).reduce((sum, section) => sum + section.bytes, 0);
  const bases = contigs.reduce((sum, contig) => sum + contig.length, 0);
  return { kind: 'genome', id, format, ...parameters, shards, postings, bytes, bases, contigs };
}
