// The rows of the `effect` table, in and out.
import type { Statement } from 'better-sqlite3';
import type { Database } from '../database.js';
import type { StoredVariant } from './variant-table.js';

/** What it takes of a variant to say its effects. */
export type VariantAllele = Pick<
  StoredVariant,
  'pos' | 'ref' | 'alt' | 'end' | 'kind' | 'event' | 'filter' | 'genotype'
>;

/** What a variant does to one transcript, or where it lies between two genes; see docs/sql.md. */
export interface Effect {
  gene?: string;
  locusTag?: string;
  product?: string;
  transcript?: string;
  biotype?: string;
  terms: string;
  impact: string;
  codon?: number;
  proteinLength?: number;
  aaRef?: string;
  aaAlt?: string;
  codonRef?: string;
  codonAlt?: string;
  hgvsC?: string;
  hgvsP?: string;
  aaChange?: string;
  leftGene?: string;
  leftDistance?: number;
  leftHgvs?: string;
  rightGene?: string;
  rightDistance?: number;
  rightHgvs?: string;
  note?: string;
}

const COLUMNS: Record<keyof Effect, string> = {
  gene: 'gene',
  locusTag: 'locus_tag',
  product: 'product',
  transcript: 'transcript',
  biotype: 'biotype',
  terms: 'terms',
  impact: 'impact',
  codon: 'codon',
  proteinLength: 'protein_length',
  aaRef: 'aa_ref',
  aaAlt: 'aa_alt',
  codonRef: 'codon_ref',
  codonAlt: 'codon_alt',
  hgvsC: 'hgvs_c',
  hgvsP: 'hgvs_p',
  aaChange: 'aa_change',
  leftGene: 'left_gene',
  leftDistance: 'left_distance',
  leftHgvs: 'left_hgvs',
  rightGene: 'right_gene',
  rightDistance: 'right_distance',
  rightHgvs: 'right_hgvs',
  note: 'note',
};
const FIELDS = Object.keys(COLUMNS) as (keyof Effect)[];

// Binding takes most of an insert's time, so each kind of row binds only the fields that it can have.
const isOfNeighbour = (field: string): boolean => /^(left|right)/.test(field);
const IN_GENE = FIELDS.filter((field) => !isOfNeighbour(field));
const BETWEEN_GENES = [
  ...(['gene', 'locusTag', 'product', 'terms', 'impact'] as const),
  ...FIELDS.filter(isOfNeighbour),
];

export class EffectStore {
  private readonly insertInGene;
  private readonly insertBetween;
  private readonly selectVariants;

  constructor(private readonly database: Database) {
    const insert = (fields: (keyof Effect)[]): Statement<unknown[]> =>
      database.prepare(
        `INSERT INTO effect (contig_id, pos, ref, alt, rank, ${fields.map((field) => COLUMNS[field]).join()})
        VALUES (?, ?, ?, ?, ?${', ?'.repeat(fields.length)})`,
      );
    this.insertInGene = insert(IN_GENE);
    this.insertBetween = insert(BETWEEN_GENES);
    // JSON.parse makes objects several times faster than the driver does.
    this.selectVariants = database
      .prepare<[number], string>(
        `SELECT json_group_array(json_array(pos, ref, alt, end_pos, kind, event, filter, genotype))
        FROM variant WHERE contig_id = ?`,
      )
      .pluck();
  }

  clear(sampleId: number): void {
    this.database
      .prepare('DELETE FROM effect WHERE contig_id IN (SELECT id FROM contig WHERE sample_id = ?)')
      .run(sampleId);
  }

  variants(contigId: number): VariantAllele[] {
    const rows = JSON.parse(this.selectVariants.get(contigId) as string) as never[][];
    return rows.map((row) => ({
      pos: row[0],
      ref: row[1],
      alt: row[2],
      end: row[3],
      kind: row[4],
      event: row[5],
      filter: row[6],
      genotype: row[7],
    }));
  }

  /** `effects` has the gravest first. */
  write(contigId: number, { pos, ref, alt }: VariantAllele, effects: Effect[]): void {
    for (let i = 0; i < effects.length; i++) {
      const effect = effects[i];
      const isInGene = effect.biotype !== undefined;
      const values: unknown[] = [contigId, pos, ref, alt, i + 1];
      for (const field of isInGene ? IN_GENE : BETWEEN_GENES) values.push(effect[field]);
      (isInGene ? this.insertInGene : this.insertBetween).run(...values);
    }
  }
}

export type StoredEffect = {
  [Field in keyof Effect]-?: Effect[Field] | (undefined extends Effect[Field] ? null : never);
};

export function isAnnotated(database: Database, sampleId: number): boolean {
  const select = 'SELECT 1 FROM contig WHERE sample_id = ? AND annotation_id IS NOT NULL';
  return database.prepare(select).get(sampleId) !== undefined;
}

/** Reads a variant's effects, the gravest first. */
export function effectReader(
  database: Database,
): (contig: { id: number }, variant: VariantAllele) => StoredEffect[] {
  const select = database.prepare<[number, number, string, string], StoredEffect>(
    `SELECT ${FIELDS.map((field) => `${COLUMNS[field]} AS "${field}"`).join()}
    FROM effect WHERE contig_id = ? AND pos = ? AND ref = ? AND alt = ? ORDER BY rank`,
  );
  return (contig, { pos, ref, alt }) => select.all(contig.id, pos, ref, alt);
}
