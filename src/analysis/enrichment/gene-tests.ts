import type { DirectedTest, GeneTest } from '../../storage/sqlite/screen/comparisons.js';
import { benjaminiHochberg, targetRates } from './fdr.js';
import { fisherExact } from './fisher.js';
import { type GuideScores, poolReplicates, PSEUDOCOUNT } from './guide-scores.js';
import type { Condition } from './mean-variance.js';
import { median } from './median.js';
import { readTotals } from './normalise.js';
import type { NullModel } from './null-model.js';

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

/** Ranks genes for depletion (`sign` 1) or enrichment (-1). Fold change settles equal p-values, and controls come last. */
function rraTests(
  model: NullModel,
  genes: number[][],
  isControl: boolean[],
  lfc: number[],
  sign: number,
): DirectedTest[] {
  const found = genes.map((guides) => model.testGene(guides));
  const rates = targetRates(
    found.map(({ p }) => p),
    isControl,
  );
  const tests = found.map(({ score, p, goodGuides }, gene) => ({
    score,
    p,
    goodGuides,
    fdr: rates[gene],
    rank: 0,
  }));
  const order = [...tests.keys()].sort(
    (a, b) => +isControl[a] - +isControl[b] || tests[a].p - tests[b].p || sign * (lfc[a] - lfc[b]),
  );
  for (const [index, gene] of order.entries()) tests[gene].rank = index + 1;
  return tests;
}

/** Each gene's guides among those `tested`. `geneOf` names each guide's gene. */
export function groupByGene(geneOf: string[], tested: number[]): Map<string, number[]> {
  const byName = new Map<string, number[]>();
  for (const gene of geneOf) if (!byName.has(gene)) byName.set(gene, []);
  for (const guide of tested) byName.get(geneOf[guide])?.push(guide);
  return byName;
}

/** Runs both tests on every gene. The null models are those of depletion and of enrichment. */
export function testGenes(
  byName: Map<string, number[]>,
  controlGenes: Set<string>,
  [control, treatment]: Condition[],
  scores: GuideScores,
  nulls: NullModel[],
  /** One row for each sequence, whose reads make up the totals. */
  distinct: number[],
): GeneTest[] {
  const genes = [...byName.values()];
  const lfc = genes.map((guides) =>
    guides.length === 0 ? 0 : median(guides.map((guide) => scores.lfc[guide])),
  );
  const isControl = [...byName.keys()].map((gene) => controlGenes.has(gene));
  const reads = fisherTests(genes, control, treatment, distinct);
  const neg = rraTests(nulls[0], genes, isControl, lfc, 1);
  const pos = rraTests(nulls[1], genes, isControl, lfc, -1);
  return [...byName.keys()].map((gene, i) => ({
    gene,
    guides: genes[i].length,
    isControl: isControl[i],
    lfc: lfc[i],
    neg: neg[i],
    pos: pos[i],
    ...reads[i],
  }));
}
