// The rows of the `variant` table, in and out. A new column needs a field and its name here, and a
// migration in schema.ts.
import type { Database } from '../database.js';
import { RowInserter } from '../row-inserter.js';

/** One alternative allele. */
export interface VariantFields {
  ref: string;
  alt: string;
  /** The last base of a large change, 1-based. Null marks a small variant. */
  end?: number | null;
  /** Of a large change: its kind, its change in length, and the name that its rows share. */
  kind?: 'deletion' | 'insertion' | null;
  length?: number | null;
  event?: string | null;
  /** Of an insertion: what it is a copy of, and how many bases of its site it doubled. */
  sourceContig?: string | null;
  sourcePos?: number | null;
  sourceEnd?: number | null;
  strand?: string | null;
  duplicated?: number | null;
  depth: number;
  refReads: number;
  altReads: number;
  /** How many of those are on the reverse strand, and the mean mapping quality of `altReads`. */
  refReverse?: number | null;
  altReverse?: number | null;
  mapq?: number | null;
  quality: number;
  genotype: string;
  filter: string;
  /** The allele's number, from 1, in `genotype`, `ad` and `pl`, which describe its whole site. */
  allele?: number;
  gq?: number | null;
  ad?: string;
  pl?: string | null;
}

export interface StoredVariant extends Required<VariantFields> {
  pos: number;
}

const COLUMNS: Record<keyof VariantFields, string> = {
  ref: 'ref',
  alt: 'alt',
  end: 'end_pos',
  kind: 'kind',
  length: 'length',
  event: 'event',
  sourceContig: 'source_contig',
  sourcePos: 'source_pos',
  sourceEnd: 'source_end',
  strand: 'strand',
  duplicated: 'duplicated',
  depth: 'depth',
  refReads: 'ref_reads',
  altReads: 'alt_reads',
  refReverse: 'ref_reverse',
  altReverse: 'alt_reverse',
  mapq: 'mapq',
  quality: 'qual',
  genotype: 'genotype',
  filter: 'filter',
  allele: 'allele',
  gq: 'gq',
  ad: 'ad',
  pl: 'pl',
};
const FIELDS = Object.keys(COLUMNS) as (keyof VariantFields)[];

/** Returns a function that stores rows, each as its contig's id, its position and the rest. */
export function variantWriter(
  database: Database,
): (rows: [contigId: number, pos: number, variant: VariantFields][]) => void {
  const target = `variant (contig_id, pos, ${Object.values(COLUMNS).join()})`;
  const insert = new RowInserter(database, target, 2 + FIELDS.length);
  return (rows) => {
    for (const [contigId, pos, variant] of rows) {
      const defaults: Partial<VariantFields> = {
        allele: 1,
        ad: `${variant.refReads},${variant.altReads}`,
      };
      insert.add(
        contigId,
        pos,
        ...FIELDS.map((field) => variant[field] ?? defaults[field] ?? null),
      );
    }
    insert.flush();
  };
}

/** Reads positions `first` to `last` in order, with substitutions first and a site's rows together. */
export function variantReader(
  database: Database,
): (contig: { id: number }, first: number, last: number) => StoredVariant[] {
  const select = database.prepare<[number, number, number], StoredVariant>(
    `SELECT pos, ${FIELDS.map((field) => `${COLUMNS[field]} AS "${field}"`).join()}
    FROM variant WHERE contig_id = ? AND pos BETWEEN ? AND ?
    ORDER BY pos, end_pos, kind, length(ref) != length(alt), allele, ref, alt`,
  );
  return (contig, first, last) => select.all(contig.id, first, last);
}
