// The comparisons of `enrich --design`.
import { showNumber } from '../system/numbers.js';
import { genePanels, type VolcanoGene, volcanoPanel } from './comparisons.js';
import type { Counts } from './guide-counts.js';
import type { Panel, Verdict } from './model.js';
import { type Compared, FDR } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

/** The most conditions of a design that get a volcano plot. */
const MAX_PLOTS = 12;

interface Design extends Compared {
  genes: number;
  /** Those with the most hits first. */
  conditions: { condition: string; targets: number; depleted: number; enriched: number }[];
}

export function listDesigns(views: ViewReader): Design[] {
  const rows = views.objects<{ name: string; genes: number } & Design['conditions'][number]>(sql`
    SELECT comparison AS name, condition, count(*) AS genes, sum(NOT is_control) AS targets,
    sum(fdr < ${FDR} AND z < 0) AS depleted, sum(fdr < ${FDR} AND z > 0) AS enriched
    FROM gene_effects GROUP BY comparison, condition ORDER BY comparison, depleted + enriched DESC`);
  return [...new Set(rows.map(({ name }) => name))].map((name) => {
    const conditions = rows.filter((row) => row.name === name);
    const [compared] = views.objects<Compared>(sql`
      SELECT comparison AS name, control, treatment, counts, parameters FROM comparisons WHERE comparison = ${name}`);
    return { ...compared, genes: conditions[0].genes, conditions };
  });
}

export function designVerdict({ name, genes, conditions }: Design): Omit<Verdict, 'chapter'> {
  const hits = conditions.map(
    ({ condition, depleted, enriched }) =>
      `${condition}: ${showNumber(depleted)} depleted, ${showNumber(enriched)} enriched`,
  );
  return {
    name,
    status: 'good',
    concerns: [],
    facts: [
      [showNumber(genes), 'genes'],
      [showNumber(conditions.length), conditions.length === 1 ? 'condition' : 'conditions'],
    ],
    found: `Hits at FDR < ${FDR} in ${hits.join('; ')}`,
  };
}

function readDesignCounts(views: ViewReader, { name, parameters }: Design): Counts {
  const { design, sizeFactors } = JSON.parse(parameters) as {
    design: { samples: string[] };
    sizeFactors: number[];
  };
  const rows = views
    .rows<string[]>(sql`SELECT guide, gene, counts FROM design_counts WHERE comparison = ${name}`)
    .map(([guide, gene, counts]) => ({ guide, gene, counts: JSON.parse(counts) as number[] }));
  return { samples: design.samples, sizes: sizeFactors, rows };
}

export function designPanels(views: ViewReader, design: Design, maxRows: number): Panel[] {
  const { name, conditions } = design;
  const volcanoes = conditions.slice(0, MAX_PLOTS).map(({ condition }) => {
    const genes = views.rows<VolcanoGene>(sql`
      SELECT gene, effect, p, CASE WHEN z < 0 THEN -(fdr < ${FDR}) ELSE fdr < ${FDR} END AS side
      FROM gene_effects WHERE comparison = ${name} AND condition = ${condition} AND effect IS NOT NULL
      ORDER BY is_control, p, gene`);
    return volcanoPanel(
      views,
      `Volcano: ${condition}`,
      `Hits at FDR < ${FDR} are coloured.`,
      genes,
    );
  });
  const table = views.table(sql`
    SELECT gene, condition, guides, round(effect, 2) AS effect, round(se, 2) AS se, p, fdr
    FROM gene_effects WHERE comparison = ${name} AND NOT is_control ORDER BY p, gene LIMIT ${maxRows}`);
  const all = conditions.length * conditions[0].targets;
  const note = `An effect is the log2 fold change for 1 in the condition's column. Controls are left out.${truncationNote(table.rows.length, all, 'the strongest')}`;
  const counts = readDesignCounts(views, design);
  const genes = { ...table, facet: conditions.length <= MAX_PLOTS ? 'condition' : undefined };
  return [...volcanoes, ...genePanels(views, design, counts, genes, note, maxRows)];
}
