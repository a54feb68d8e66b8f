import type { Contig } from '../seq/genome.js';
import { type Manifest, readManifest } from '../storage/manifest.js';
import type { BandParameters } from './bands.js';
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

export function describeIndex(folder: string): IndexInfo {
  const { id, format, shards, sections, description } = readManifest(
    folder,
  ) as Manifest<GenomeDescription>;
  const { parameters, postings, contigs } = description;
  const bytes = Object.values(sections).reduce((sum, section) => sum + section.bytes, 0);
  const bases = contigs.reduce((sum, contig) => sum + contig.length, 0);
  return { kind: 'genome', id, format, ...parameters, shards, postings, bytes, bases, contigs };
}
