// Whether a gene has an effect. Real guides have more outliers than a negative binomial, so each
// guide's z is ranked among guides without an effect, and the rank becomes a normal score.
import { type ControlGroups, controlNull } from '../control-null.js';
import { normalCdf, normalQuantile } from '../distributions.js';
import { rankAgainst } from '../null-model.js';

/** Two-sided. `z` is below 0 for depletion, and has the same p-value in the normal distribution. */
export interface EffectTest {
  z: number;
  p: number;
}

/** Guides suggest that their gene has an effect if their joint z is in the 5% at either end. */
const SUGGESTIVE_Z = 1.645;
/** The second round finds the hits that others crowded out of the top ranks in the first. */
const ROUNDS = 2;

/** Tied guides share their middle rank, so that neither direction is favoured. */
function normalScores(z: Float64Array, reference: number[]): Float64Array {
  const negated = z.map((value) => -value);
  const [up, down] = [z, negated].map((scores) => rankAgainst(scores, reference));
  return up.map((rank, guide) => normalQuantile((rank + 1 - down[guide]) / 2));
}

const sumOf = (scores: Float64Array, gene: number[]): number =>
  gene.reduce((sum, guide) => sum + scores[guide], 0);

/**
 * The guides whose gene's other guides show no effect. A guide's own score has no say, so those with
 * off-target effects stay in at their true rate, and p-values stay uniform.
 */
function quietGuides(scores: Float64Array, genes: number[][]): number[] {
  return genes.flatMap((gene) => {
    const [sum, limit] = [sumOf(scores, gene), SUGGESTIVE_Z * Math.sqrt(gene.length - 1)];
    return gene.filter((guide) => Math.abs(sum - scores[guide]) <= limit);
  });
}

/** `genes` lists each gene's guides, and `tested` all of those. */
export function testAgainstLibrary(
  z: Float64Array,
  genes: number[][],
  tested: number[],
): EffectTest[] {
  let reference = tested;
  let scores = normalScores(z, reference);
  for (let round = 0; round < ROUNDS; round++) {
    const quiet = quietGuides(scores, genes);
    // If most genes seem to have an effect, the rest are no safe guide to what none looks like.
    if (2 * quiet.length < tested.length) break;
    reference = quiet;
    scores = normalScores(z, reference);
  }
  return genes.map((gene) => {
    const joint = sumOf(scores, gene) / Math.sqrt(gene.length || 1);
    return { z: joint, p: 2 * normalCdf(-Math.abs(joint)) };
  });
}

export function testAgainstControls(
  z: Float64Array,
  genes: number[][],
  tested: number[],
  controls: ControlGroups,
): EffectTest[] {
  const sides = [z, z.map((value) => -value)].map((side) => controlNull(side, tested, controls));
  return genes.map((gene) => {
    const [neg, pos] = sides.map((side) => side.testGene(gene).p);
    const tail = Math.max(Number.MIN_VALUE, Math.min(0.5, neg, pos));
    return { z: Math.sign(pos - neg) * normalQuantile(tail), p: 2 * tail };
  });
}
