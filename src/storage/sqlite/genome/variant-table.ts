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

/** Rows in a form that passes between threads far sooner than objects do. */
export interface VariantRows {
  fields: (keyof VariantFields)[];
  /** One flat JSON list. A row is its contig's number in the genome, its 1-based position, and its `fields`. */
  json: string;
}

/** A variant on the genome's contig number `contig`. */
export interface PlacedVariant {
  contig: number;
  pos: number;
  variant: VariantFields;
}

/** Lists the rows of variants that have the same fields. The columns that they lack will be NULL. */
export function flattenVariants(placed: PlacedVariant[]): VariantRows {
  const given = Object.keys(placed[0]?.variant ?? {});
  const own = FIELDS.filter(
    (field) => given.includes(field) && field !== 'allele' && field !== 'ad',
  );
  const values: unknown[] = [];
  placed.forEach(({ contig, pos, variant }) => {
    const { allele = 1, ad = `${variant.refReads},${variant.altReads}` } = variant;
    values.push(contig, pos, allele, ad);
    for (let i = 0; i < own.length; i++) values.push(variant[own[i]]);
  });
  return { fields: ['allele', 'ad', ...own], json: JSON.stringify(values) };
}

/** Returns a function that stores rows. `contigIds` are in the genome's order. */
export function variantWriter(
  database: Database,
  contigIds: number[],
): (rows: VariantRows) => void {
  const inserters = new Map<string, RowInserter>();
  return ({ fields, json }) => {
    const values = JSON.parse(json) as unknown[];
    if (values.length === 0) return;
    const width = 2 + fields.length;
    const target = `variant (contig_id, pos, ${fields.map((field) => COLUMNS[field]).join()})`;
    const insert = inserters.get(target) ?? new RowInserter(database, target, width);
    inserters.set(target, insert);
    for (let at = 0; at < values.length; at += width) values[at] = contigIds[values[at] as number];
    insert.insertAll(values);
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
