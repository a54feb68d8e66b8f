import type { Contig } from '../seq/genome.js';
import type { FuzzyDescription } from '../storage/level/fuzzy-store.js';
import { type Manifest, readManifest } from '../storage/level/manifest.js';
import type { BandParameters } from './bands.js';
import type { FuzzyParameters } from './fuzzy/fuzzy-options.js';
import type { GenomeDescription } from './genome-index.js';
import type { GuideDescription } from './guide-index.js';

interface BandsInfo extends BandParameters {
  /** The same input and options give the same id. */
  id: string;
  format: number;
  shards: number;
  postings: number;
  /** Bytes of content. */
  bytes: number;
}

export type IndexInfo = BandsInfo &
  (
    | { kind: 'genome'; bases: number; contigs: Contig[]; features: number }
    | { kind: 'guides'; guides: number; genes: number }
  );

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
  const { id, format, shards, sections, description } = readManifest(folder) as Manifest<
    GenomeDescription | GuideDescription
  >;
  const bytes = Object.values(sections).reduce((sum, section) => sum + section.bytes, 0);
  const bands = {
    id,
    format,
    ...description.parameters,
    shards,
    postings: description.postings,
    bytes,
  };
  if ('guides' in description)
    return { kind: 'guides', ...bands, guides: description.guides, genes: description.genes };
  const { contigs, features = 0 } = description;
  return {
    kind: 'genome',
    ...bands,
    bases: contigs.reduce((sum, { length }) => sum + length, 0),
    contigs,
    features,
  };
}
