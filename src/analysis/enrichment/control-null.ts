// The null of the control guides: a gene is a hit if its guides move further than theirs do.
import { BandseqError, option, type Warning } from '../../error.js';
import { normalCdf, normalQuantile, studentCdf } from './distributions.js';
import { median } from './median.js';
import { type NullModel, rankAgainst } from './null-model.js';

/** A guide is reported as good if it outranks three quarters of the controls. */
const GOOD_RANK = 0.25;
/** A control "gene" with over this many times the usual guides is a pool of unrelated ones. */
const POOL_FACTOR = 2;
/** The fewest control genes that show how guides of one gene agree. */
const MIN_GENES = 3;
/** With fewer independent controls than this, their own uncertainty costs many hits. */
const ENOUGH_CONTROLS = 20;
/** The most by which the library's noise is taken to exceed that of the controls. */
const MAX_EXTRA_NOISE = 1.25;

export interface ControlGroups {
  guides: number[];
  /** The control genes with several guides; none if they are too few to learn from. */
  genes: number[][];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Groups the control guides by gene. `genes` lists the guides of every gene. */
function groupControls(genes: number[][], guides: number[]): ControlGroups {
  const isControl = new Set(guides);
  const targets = genes.filter((gene) => gene.some((guide) => !isControl.has(guide)));
  const usual = median(targets.map((gene) => gene.length));
  const groups = genes
    .map((gene) => gene.filter((guide) => isControl.has(guide)))
    .filter(({ length }) => length > 1 && length <= POOL_FACTOR * usual);
  const telling =
    groups.length >= ENOUGH_CONTROLS ||
    (groups.length >= MIN_GENES && 2 * groups.flat().length >= guides.length);
  return { guides, genes: telling ? groups : [] };
}

/** The correlation of two guides of one gene, by a one-way analysis of variance; at least 0. */
function intraclassCorrelation(genes: number[][]): number {
  const count = sum(genes.map(({ length }) => length));
  const grandMean = sum(genes.map(sum)) / count;
  let [between, within] = [0, 0];
  for (const scores of genes) {
    const mean = sum(scores) / scores.length;
    between += (scores.length * (mean - grandMean) ** 2) / (genes.length - 1);
    within += sum(scores.map((score) => (score - mean) ** 2)) / (count - genes.length);
  }
  const size = (count - sum(genes.map(({ length }) => length ** 2)) / count) / (genes.length - 1);
  return between > within ? (between - within) / (between + (size - 1) * within) : 0;
}

/** How many times more the mean of n guides varies than if they were independent. */
function designEffect(genes: number[][], score: (guide: number) => number): (n: number) => number {
  if (genes.length === 0) return () => 1;
  const correlation = intraclassCorrelation(genes.map((gene) => gene.map(score)));
  const size = genes.flat().length / genes.length;
  // A gene larger than the control genes magnifies the error of the estimate, so it is allowed for.
  const error = Math.sqrt(2 / (size * (size - 1) * (genes.length - 1)));
  return (n) => 1 + (n - 1) * Math.min(1, correlation + error * Math.max(0, 1 - size / n));
}

/**
 * Guides that cut nothing can be less noisy than guides that do. If the library spreads wider than
 * the controls on both sides, which real effects seldom make it do, its scores are shrunk to match.
 */
function matchNoise(z: Float64Array, tested: number[], controls: number[]): Float64Array {
  const isControl = new Set(controls);
  const centre = median(controls.map((guide) => z[guide]));
  const offsets = tested.filter((guide) => !isControl.has(guide)).map((i) => z[i] - centre);
  const [below, above] = [-1, 1].map((side) =>
    median(offsets.map((offset) => side * offset).filter((offset) => offset > 0)),
  );
  const ratio = Math.min(below, above) / median(controls.map((i) => Math.abs(z[i] - centre)));
  if (!(ratio > 1)) return z;
  const extra = Math.min(ratio, MAX_EXTRA_NOISE);
  return z.map((score, i) => (isControl.has(i) ? score : centre + (score - centre) / extra));
}

function independentControls({ genes, guides }: ControlGroups): number {
  return genes.length || guides.length;
}

/**
 * A guide's rank among the controls becomes a normal score (van der Waerden's), which bounds the
 * sway of a runaway guide, and a gene's mean score is judged by Student's t. Rank aggregation would
 * take the ranks for independent. They are not: a gene's guides share the quirks of their locus, and
 * all are ranked against one sample of controls. The variance of the mean allows for both.
 */
export function controlNull(z: Float64Array, tested: number[], controls: ControlGroups): NullModel {
  const count = controls.guides.length;
  // Control genes are cut as other genes are, so their noise needs no matching.
  const matched = controls.genes.length > 0 ? z : matchNoise(z, tested, controls.guides);
  const ranks = rankAgainst(matched, controls.guides);
  const scoreOf = (guide: number): number => normalQuantile(ranks[guide] - 0.5 / (count + 1));
  const effect = designEffect(controls.genes, scoreOf);
  const controlVariance = effect(controls.genes.flat().length / controls.genes.length) / count;
  return {
    guideP: (guide) => ranks[guide],
    testGene: (guides) => {
      const n = guides.length;
      if (n === 0) return { score: 1, p: 1, goodGuides: 0 };
      const mean = sum(guides.map(scoreOf)) / n;
      const t = mean / Math.sqrt(effect(n) / n + controlVariance);
      // One guide's rank among independent controls is an exact p-value.
      const exact = n === 1 && controls.genes.length === 0;
      return {
        score: normalCdf(mean),
        p: exact ? ranks[guides[0]] : studentCdf(t, independentControls(controls) - 1),
        goodGuides: guides.filter((guide) => ranks[guide] <= GOOD_RANK).length,
      };
    },
  };
}

function fewControlsWarnings(controls: ControlGroups): Warning[] {
  const count = independentControls(controls);
  if (count >= ENOUGH_CONTROLS) return [];
  const what = controls.genes.length > 0 ? 'genes' : 'guides';
  return [
    {
      code: 'few_controls',
      message: `genes are judged against only ${count} control ${what}; p-values allow for that, so real hits may be missed`,
    },
  ];
}

/** The controls to judge genes against. Too few are refused, and few get a warning. */
export function requireControlGroups(
  genes: number[][],
  controls: number[],
  warnings: Warning[],
): ControlGroups {
  if (controls.length < 3)
    throw new BandseqError(
      'BAD_INPUT',
      `judging genes against the controls takes at least 3 control guides with reads, not ${controls.length}; list more in ${option('controlGuides')}`,
    );
  const groups = groupControls(genes, controls);
  warnings.push(...fewControlsWarnings(groups));
  return groups;
}
