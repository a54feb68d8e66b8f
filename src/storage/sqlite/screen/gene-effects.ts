import type { Warning } from '../../../error.js';
import { type Database, DEFAULT_DATABASE, writeDatabase } from '../database.js';
import type { StoreOptions } from '../types.js';
import { storeWarnings } from '../warnings.js';
import { type Comparison, insertComparison } from './comparisons.js';
import type { CountTable } from './guide-counts.js';

/** One gene in one condition of a design. */
export interface GeneEffect {
  gene: string;
  /** Those with reads. With none, the effect and its error are unknown. */
  guides: number;
  isControl: boolean;
  /** The log2 fold change for a change of 1 in the condition's column. */
  effect: number | null;
  se: number | null;
  z: number;
  p: number;
  fdr: number;
}

export type GeneEffectRow = Omit<GeneEffect, 'isControl'> & { condition: string };

/**
 * Stores a design as a comparison, whole or not at all. Its control is the samples that have no
 * condition. `effects` has the genes of each condition, and `table` the design's samples in order.
 */
export function storeDesign(
  source: Omit<Comparison, 'control' | 'treatment'>,
  design: { samples: string[]; conditions: string[]; values: number[][] },
  table: CountTable,
  effects: GeneEffect[][],
  warnings: Warning[],
  options: StoreOptions,
): Promise<void> {
  const treatment = design.samples.filter((_, s) => design.values[s].some(Boolean));
  const control = design.samples.filter((sample) => !treatment.includes(sample));
  const parameters = { ...source.parameters, design };
  return writeDatabase(options.db ?? DEFAULT_DATABASE, (database) => {
    const id = insertComparison(database, { ...source, control, treatment, parameters }, options);
    const insert = database.prepare(`INSERT INTO gene_effect VALUES (?${', ?'.repeat(9)})`);
    for (const [k, condition] of design.conditions.entries())
      for (const { gene, guides, isControl, effect, se, z, p, fdr } of effects[k])
        insert.run(id, condition, gene, guides, Number(isControl), effect, se, z, p, fdr);
    const insertCounts = database.prepare('INSERT INTO design_count VALUES (?, ?, ?, ?, ?)');
    for (const [i, guide] of table.guides.entries())
      insertCounts.run(id, i, guide, table.genes[i], `[${table.counts.map((s) => s[i]).join()}]`);
    storeWarnings(database, 'comparison', id, warnings);
  });
}

/** A design's conditions in the order of its columns. Another kind of comparison has none. */
export function readConditions(database: Database, comparison: string): string[] {
  return database
    .prepare<[string], string>(
      `SELECT value FROM comparisons, json_each(parameters, '$.design.conditions')
       WHERE comparison = ? ORDER BY key`,
    )
    .pluck()
    .all(comparison);
}

/** The most depleted first. */
export function readGeneEffects(
  database: Database,
  comparison: string,
  condition: string,
): GeneEffectRow[] {
  return database
    .prepare<[string, string], GeneEffectRow>(
      'SELECT * FROM gene_effects WHERE comparison = ? AND condition = ? ORDER BY z, effect, gene',
    )
    .all(comparison, condition);
}
