// What an annotation says of a reference. Plain data, so it can be stored and cross threads.
import type { Contig } from './genome.js';
import type { Stretch } from './stretches.js';

export type Strand = '+' | '-';

/**
 * One product of a gene, or a mobile element. A file's gene, transcript, exon and CDS records for one
 * product make one feature, so only a gene with several transcripts has several.
 *
 * Stretches count from 0 at the contig's first base, leave out their end, and lie within the contig.
 */
export interface Feature {
  contig: string;
  strand: Strand;
  /**
   * `CDS`; a kind of RNA, whose name always ends in `RNA` (`tRNA`, `rRNA`, `ncRNA`...); `gene` if the
   * file names no product; or `mobile_element`, which is no gene.
   */
  kind: string;
  gene?: string;
  /** The gene's stable name: its locus tag, or failing that its id in Ensembl or a GTF. */
  locusTag?: string;
  product?: string;
  /** The transcript's id, or failing that the protein's. */
  transcript?: string;
  /**
   * The coding stretches of a CDS, with its stop codon; of any other feature, its exons or its whole
   * extent. They are in the order of transcription, so they descend on the minus strand. They overlap
   * where a ribosome slips back, and a feature across a circle's origin has a part on each side.
   */
  parts: Stretch[];
  /** Only if the parts lie on both strands, as in trans-splicing: the strand of each. */
  partStrands?: Strand[];
  /** Of a CDS whose transcript is known: its exons, untranslated ends included, ordered as `parts`. */
  exons?: Stretch[];
  /** Of a CDS: the bases before its first whole codon. Absent means 0. */
  phase?: number;
  /** Of every CDS: NCBI's number for its genetic code. */
  translationTable?: number;
  /** Its true start, or its true end, lies beyond what is annotated. */
  partial5?: boolean;
  partial3?: boolean;
  pseudo?: boolean;
  /** Codons that defy the genetic code, such as a TGA read as selenocysteine. */
  exceptions?: CodonException[];
}

export interface CodonException {
  /** Where the codon's first base, in the order of transcription, lies on the contig. */
  at: number;
  /** One letter; `*` for a stop. */
  aminoAcid: string;
}

/** A contig and its features, which are sorted by their lowest base. */
export interface AnnotatedContig extends Contig {
  features: Feature[];
}

/**
 * What a feature spans, introns and untranslated ends included. That is one stretch, unless the feature
 * runs across a circle's origin or is spliced together from several places.
 */
export function extentsOf({ strand, parts, partStrands, exons = parts }: Feature): Stretch[] {
  const extents: Stretch[] = [];
  const pieces = partStrands ? parts : exons;
  for (const [i, [from, to]] of pieces.entries()) {
    const own = partStrands?.[i] ?? strand;
    const last = extents.at(-1);
    const sameStrand = own === (partStrands?.[i - 1] ?? strand);
    if (last && sameStrand && (own === '+' ? from >= last[0] : to <= last[1]))
      extents[extents.length - 1] = [Math.min(last[0], from), Math.max(last[1], to)];
    else extents.push([from, to]);
  }
  return extents;
}

export function countFeatures(contigs: AnnotatedContig[]): number {
  return contigs.reduce((sum, { features }) => sum + features.length, 0);
}
