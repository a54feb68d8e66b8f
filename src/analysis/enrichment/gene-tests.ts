import type { DirectedTest, GeneTest } from '../../storage/sqlite/screen/comparisons.js';
import { benjaminiHochberg } from './fdr.js';
import { fisherExact } from './fisher.js';
import { poolReplicates, PSEUDOCOUNT, scoreGuides } from './guide-scores.js';
import type { Condition, VarianceModel } from './mean-variance.js';
import { median } from './median.js';
import { readTotals } from './normalise.js';
import { aggregateGenes } from './rra.js';

type FisherTest = Pick<
  GeneTest,
  'controlReads' | 'treatmentReads' | 'fisherLfc' | 'fisherP' | 'fisherFdr'
>;

/** Each gene's reads against all other counted reads, with replicates added up. */
function fisherTests(
  genes: number[][],
  control: Condition,
  treatment: Condition,
  distinct: number[],
): FisherTest[] {
  const pooled = [poolReplicates(control).reads, poolReplicates(treatment).reads];
  const [controlTotal, treatmentTotal] = readTotals(pooled, distinct);
  const depth = Math.min(controlTotal, treatmentTotal);
  const reads = genes.map((guides) => readTotals(pooled, guides));
  // A count table may hold fractions, and the test takes whole reads.
  const { round } = Math;
  const pValues = reads.map(([x, y]) =>
    fisherExact(round(x), round(controlTotal - x), round(y), round(treatmentTotal - y)),
  );
  const rates = benjaminiHochberg(pValues);
  return reads.map(([x, y], gene) => ({
    controlReads: x,
    treatmentReads: y,
    fisherLfc: Math.log2(
      ((y * depth) / treatmentTotal + PSEUDOCOUNT) / ((x * depth) / controlTotal + PSEUDOCOUNT),
    ),
    fisherP: pValues[gene],
    fisherFdr: rates[gene],
  }));
}

/** Ranks genes for depletion (`sign` 1) or enrichment (-1). Fold change settles equal p-values. */
function rraTests(z: Float64Array, genes: number[][], lfc: number[], sign: number): DirectedTest[] {
  const found = aggregateGenes(
    z.map((score) => sign * score),
    genes,
  );
  const rates = benjaminiHochberg(found.map(({ p }) => p));
  const tests = found.map(({ score, p, goodGuides }, gene) => ({
    score,
    p,
    goodGuides,
    fdr: rates[gene],
    rank: 0,
  }));
  const order = [...tests.keys()].sort(
    (a, b) => tests[a].p - tests[b].p || sign * (lfc[a] - lfc[b]),
  );
  for (const [index, gene] of order.entries()) tests[gene].rank = index + 1;
  return tests;
}

/** Runs both tests on every gene. `geneOf` names each guide's gene; `guidesWithReads` guides have some read. */
export function testGenes(
  geneOf: string[],
  guidesWithReads: number[],
  [control, treatment]: Condition[],
  model: VarianceModel,
  /** One row for each sequence, whose reads make up the totals. */
  distinct = guidesWithReads,
): GeneTest[] {
  const byName = new Map<string, number[]>();
  for (const gene of geneOf) if (!byName.has(gene)) byName.set(gene, []);
  for (const guide of guidesWithReads) byName.get(geneOf[guide])?.push(guide);
  const genes = [...byName.values()];

  const scores = scoreGuides(control, treatment, model);
  const lfc = genes.map((guides) =>
    guides.length === 0 ? 0 : median(guides.map((guide) => scores.lfc[guide])),
  );
  const reads = fisherTests(genes, control, treatment, distinct);
  const neg = rraTests(scores.z, genes, lfc, 1);
  const pos = rraTests(scores.z, genes, lfc, -1);
  return [...byName.keys()].map((gene, i) => ({
    gene,
    guides: genes[i].length,
    lfc: lfc[i],
    neg: neg[i],
    pos: pos[i],
    ...reads[i],
  }));
}
