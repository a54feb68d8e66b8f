import { controlNames } from '../formats/genes/control-names.js';
import { type Counts, guidesOfGenes, spreadPanels } from './guide-counts.js';
import type { Panel, Point, Table } from './model.js';
import { type Compared, type Comparison, FDR } from './verdicts.js';
import { type Fragment, fragment, rounded, sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const LABELS_PER_SIDE = 8;
/** A scatter plot is divided into this many cells each way, and one gene is drawn in each. */
const GRID_CELLS = 200;
/** A −log10 p is drawn no higher than this many times that of the tenth gene. */
const HEADROOM = 2;

/** Format 1 did not mark controls, so where none is marked they are known by their names. */
function controlCondition(views: ViewReader, name: string): Fragment {
  const genes = views.rows<[string, number]>(sql`
    SELECT gene, is_control FROM gene_tests WHERE comparison = ${name}`);
  const isMarked = genes.some(([, isControl]) => isControl);
  const named = isMarked ? [] : [...controlNames(genes.map(([gene]) => gene))];
  if (named.length === 0) return fragment('is_control');
  return fragment(`(gene IN (${named.map((gene) => sql`${gene}`).join(', ')}))`);
}

export function listComparisons(views: ViewReader): Comparison[] {
  const compared = views.objects<Compared>(sql`
    SELECT comparison AS name, control, treatment, counts, parameters FROM comparisons
    WHERE comparison NOT IN (SELECT comparison FROM gene_effects) ORDER BY comparison`);
  return compared.map((comparison) => {
    const isControl = controlCondition(views, comparison.name);
    const [[genes, controls, depleted, enriched]] = views.rows<number[]>(sql`
      SELECT count(*) AS genes, total(${isControl}) AS controls,
      total(NOT ${isControl} AND neg_fdr < ${FDR} AND neg_p <= pos_p) AS depleted,
      total(NOT ${isControl} AND pos_fdr < ${FDR} AND pos_p < neg_p) AS enriched
      FROM gene_tests WHERE comparison = ${comparison.name}`);
    return { ...comparison, isControl, genes, controls, depleted, enriched };
  });
}

/** Has no rows if the comparison was stored in format 1. */
function readCompared(views: ViewReader, comparison: Compared, samples: string[]): Counts {
  const { sizeFactors } = JSON.parse(comparison.parameters) as { sizeFactors?: number[] };
  const rows = views
    .rows<[string, string, string, string, number]>(
      sql`
      SELECT guide, gene, control_counts, treatment_counts, round(lfc, 2) AS lfc
      FROM guide_tests WHERE comparison = ${comparison.name}`,
    )
    .map(([guide, gene, control, treatment, lfc]) => {
      const counts = [...JSON.parse(control), ...JSON.parse(treatment)] as number[];
      return { guide, gene, counts, lfc };
    });
  return { samples, sizes: sizeFactors ?? [], rows };
}

/** A table that starts with genes, whose rows open their guides. A count table has no other page, so its spread is added. */
export function genePanels(
  views: ViewReader,
  compared: Compared,
  counts: Counts,
  table: Table,
  about: string,
  maxRows: number,
): Panel[] {
  const genes = table.rows.map(([gene]) => String(gene));
  const { guides, note } = guidesOfGenes(counts, genes, maxRows);
  const panel = views.panel('Genes', about + note, { ...table, guides });
  return [panel, ...(compared.counts === null ? [] : spreadPanels(counts, panel.sql.slice(1)))];
}

/**
 * Drops points that would overlap, and picks those to label. The points must come strongest first.
 */
function thinPoints(points: Point[]): { points: Point[]; named: Point[] } {
  const [width, height] = ([0, 1] as const).map((axis) => {
    const values = Float64Array.from(points, (point) => point[axis]).sort();
    return (values[values.length - 1] - values[0]) / GRID_CELLS || 1;
  });
  const cells = new Set<string>();
  const isFirstInCell = ([x, y, , side]: Point): boolean =>
    cells.size < cells.add(`${Math.round(x / width)} ${Math.round(y / height)} ${side}`).size;
  const hits = [-1, 1].flatMap((side) =>
    points.filter((point) => point[3] === side).slice(0, LABELS_PER_SIDE),
  );
  return {
    points: points.filter(isFirstInCell),
    named: hits.length > 0 ? hits : points.slice(0, LABELS_PER_SIDE),
  };
}

export type VolcanoGene = [gene: string, lfc: number, p: number, side: number];

/** The genes must come strongest first. */
export function volcanoPanel(
  views: ViewReader,
  title: string,
  note: string,
  tests: VolcanoGene[],
): Panel {
  const heights = tests.map(([, , p]) => -Math.log10(Math.max(p, Number.MIN_VALUE)));
  const ceiling = Math.ceil(
    Math.max(10, HEADROOM * (heights.toSorted((a, b) => b - a)[9] ?? Infinity)),
  );
  const height = (i: number): number => rounded(Math.min(heights[i], ceiling));
  const clipped = heights.some((value) => value > ceiling)
    ? ` Heights are capped at ${ceiling}.`
    : '';
  return views.panel(title, note + clipped, {
    type: 'scatter',
    ...thinPoints(tests.map(([gene, lfc, , side], i) => [rounded(lfc), height(i), gene, side])),
    x: 'log2 fold change',
    y: '−log10 p',
  });
}

export function comparisonPanels(
  views: ViewReader,
  comparison: Comparison,
  maxRows: number,
): Panel[] {
  const { name, genes, controls, isControl } = comparison;
  const tests = views.rows<[string, number, number, number, number]>(sql`
    SELECT gene, lfc, min(neg_p, pos_p) AS p, row_number() OVER (ORDER BY lfc) AS rank,
    CASE WHEN ${isControl} THEN 0 WHEN neg_p <= pos_p THEN -(neg_fdr < ${FDR}) ELSE pos_fdr < ${FDR} END AS side
    FROM gene_tests WHERE comparison = ${name} AND lfc IS NOT NULL AND neg_p IS NOT NULL
    ORDER BY ${isControl}, min(neg_score, pos_score), gene`);
  const [treatment, control] = [comparison.treatment, comparison.control].map(
    (names) => JSON.parse(names) as string[],
  );
  const volcano = volcanoPanel(
    views,
    'Volcano',
    `${treatment.join(', ')} against ${control.join(', ')}.`,
    tests.map(([gene, lfc, p, , side]) => [gene, lfc, p, side]),
  );
  const ranks: Panel = {
    title: 'Genes by rank',
    note: `Hits at FDR < ${FDR} are coloured. Overlapping genes are drawn once.`,
    sql: volcano.sql,
    figure: {
      type: 'scatter',
      ...thinPoints(tests.map(([gene, lfc, , rank, side]) => [rank, rounded(lfc), gene, side])),
      x: 'rank by fold change',
      y: 'log2 fold change',
    },
  };
  const table = views.table(sql`
    SELECT gene, guides, round(lfc, 2) AS lfc, neg_rank, neg_fdr, pos_rank, pos_fdr, fisher_fdr
    FROM gene_tests WHERE comparison = ${name} AND NOT ${isControl}
    ORDER BY min(neg_score, pos_score) NULLS LAST, gene LIMIT ${maxRows}`);
  const note = `neg is depletion and pos is enrichment.${controls > 0 ? ' Controls are left out.' : ''}${truncationNote(table.rows.length, genes - controls, 'the strongest')}`;
  const counts = readCompared(views, comparison, [...control, ...treatment]);
  return [volcano, ranks, ...genePanels(views, comparison, counts, table, note, maxRows)];
}
