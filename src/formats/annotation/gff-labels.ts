// What the attributes of a GFF3 or GTF line say, in the dialects of NCBI, Ensembl, GENCODE, Prokka and Bakta.
import type { Feature } from '../../seq/features.js';
import { parseExceptions, parseTable } from './annotation.js';
import { type GffLine, unescaped } from './gff-line.js';

/** A line's own labels. What it lacks, it takes from its parents. */
export interface Labels extends Pick<
  Feature,
  'gene' | 'locusTag' | 'product' | 'transcript' | 'translationTable' | 'exceptions'
> {
  /** Stands in for a locus tag where there is none. */
  id?: string;
  biotype?: string;
  pseudo?: true;
  partial5?: true;
  partial3?: true;
  /** Its parts are listed in the order of transcription, which their positions do not give. */
  ordered?: true;
}

export type Level = 'gene' | 'transcript' | 'CDS' | 'mobile_element';

/** V8 keeps a whole line in memory for as long as a slice of it lives. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** Whether the feature goes on past its lowest base, and past its highest. */
function openEnds(attributes: Map<string, string>): [low: boolean, high: boolean] {
  const prodigal = attributes.get('partial') ?? '';
  return [
    attributes.has('start_range') || /^1[01]$/.test(prodigal),
    attributes.has('end_range') || /^[01]1$/.test(prodigal),
  ];
}

export function labelsOf(line: GffLine, attributes: Map<string, string>, level: Level): Labels {
  const first = (...keys: string[]): string | undefined => {
    const value = keys.map((key) => attributes.get(key)).find(Boolean);
    return value && detached(line.isGtf ? value : unescaped(value));
  };
  const element = level === 'mobile_element' ? first('mobile_element_type') : undefined;
  const locusTag = first('locus_tag');
  // Below the gene, Name is a transcript's or a protein's accession, or in Bakta the product.
  const name = level === 'gene' || level === 'mobile_element' ? first('Name') : undefined;
  const biotype = first('transcript_biotype', 'transcript_type', 'biotype', 'gene_biotype');
  const tags = attributes.get('tag') ?? '';
  const [open5, open3] =
    line.strand === '+' ? openEnds(attributes) : openEnds(attributes).reverse();
  const exceptions = parseExceptions(first('transl_except'));
  const isPseudo =
    /^pseudogen/.test(line.type) ||
    /^true$/i.test(attributes.get('pseudo') ?? '') ||
    attributes.has('pseudogene') ||
    /pseudogene$/.test(biotype ?? first('gene_type') ?? '');
  const transcript = first('transcript_id');
  const labels: Labels = {
    gene:
      element?.replace(/^.*?:/, '') ??
      first('gene', 'gene_name') ??
      (name === locusTag ? undefined : name),
    locusTag,
    product: first('product') ?? element ?? first('description')?.replace(/ \[Source:.*/, ''),
    // NCBI's GTF must give every CDS a transcript, and makes one up for those that have none.
    transcript: /^(unassigned|unknown)_transcript/.test(transcript ?? '') ? undefined : transcript,
    id: first('gene_id') ?? first('ID'),
    biotype,
    translationTable: parseTable(first('transl_table')),
    exceptions: exceptions.length > 0 ? exceptions : undefined,
    pseudo: isPseudo || undefined,
    partial5: (level === 'CDS' && open5) || tags.includes('cds_start_NF') || undefined,
    partial3: (level === 'CDS' && open3) || tags.includes('cds_end_NF') || undefined,
    ordered: attributes.has('part') || /trans-splic/.test(first('exception') ?? '') || undefined,
  };
  if (level !== 'CDS' && level !== 'transcript') labels.partial5 = labels.partial3 = undefined;
  return Object.fromEntries(Object.entries(labels).filter(([, value]) => value !== undefined));
}
