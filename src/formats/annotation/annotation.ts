// What the readers of GenBank, GFF3 and GTF make of a file, before it is laid on a reference.
import type { CodonException, Feature } from '../../seq/features.js';

/** What a file says of one contig. Its features may run past the contig's end, and are in no order. */
export interface ContigNotes {
  name: string;
  /** A GenBank record has up to three names, and a FASTA made from it may use any. */
  aliases?: string[];
  /** The first line that names it. */
  line: number;
  length?: number;
  circular?: boolean;
  mitochondrial?: boolean;
  translationTable?: number;
  features: Feature[];
}

export interface Annotation {
  path: string;
  /** Unlike GenBank, GFF3 and GTF list a feature's parts in any order, and may leave stop codons out. */
  isGff: boolean;
  contigs: ContigNotes[];
  /** Why each feature that could not be read was left out. */
  skipped: string[];
}

const NAMED_RNAS = ['mRNA', 'tRNA', 'rRNA', 'tmRNA', 'snRNA', 'snoRNA', 'miRNA'];

/** The kind of a transcript without a CDS, from its type or its biotype. */
export function rnaKind(...types: (string | undefined)[]): string {
  const bare = types.map((type) => type?.replace(/^(Mt|pseudogenic)_/, ''));
  return NAMED_RNAS.find((kind) => bare.includes(kind)) ?? 'ncRNA';
}

/** NCBI's genetic codes are numbered up to 33, with gaps. */
export function parseTable(text = ''): number | undefined {
  const table = Number(text);
  return /^\d+$/.test(text) && table <= 33 && ![0, 7, 8, 17, 18, 19, 20].includes(table)
    ? table
    : undefined;
}

const AMINO_ACIDS = new Map(
  `Ala:A Arg:R Asn:N Asp:D Cys:C Gln:Q Glu:E Gly:G His:H Ile:I Leu:L Lys:K Met:M Phe:F Pro:P
  Ser:S Thr:T Trp:W Tyr:Y Val:V Sec:U Pyl:O TERM:*`
    .split(/\s+/)
    .map((pair) => pair.toUpperCase().split(':') as [string, string]),
);

/** Reads `transl_except` values, such as `(pos:complement(213..215),aa:Sec)`. */
export function parseExceptions(text = ''): CodonException[] {
  return Array.from(text.matchAll(/pos:(.*?),\s*aa:\s*(\w+)/g), ([, location, name]) => {
    const positions = Array.from(location.matchAll(/\d+/g), Number);
    const first = location.includes('complement') ? Math.max(...positions) : positions[0];
    return { at: first - 1, aminoAcid: AMINO_ACIDS.get(name.toUpperCase()) ?? 'X' };
  }).filter(({ at }) => at >= 0);
}
