// What a guide is ranked against: the guides that stand for "no effect".
import type { Aggregate } from './rra.js';

/** Judges guides and genes in one direction, in which the lowest score is the strongest. */
export interface NullModel {
  guideP(guide: number): number;
  testGene(guides: number[]): Aggregate;
}

/**
 * Each guide's rank among the `reference` guides and itself, as a share of them. Tied guides all
 * take their worst rank.
 */
export function rankAgainst(z: Float64Array, reference: number[]): Float64Array {
  const sorted = Float64Array.from(reference, (guide) => z[guide]).sort();
  const outside = new Uint8Array(z.length).fill(1);
  for (const guide of reference) outside[guide] = 0;
  return z.map((score, guide) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= score) low = middle + 1;
      else high = middle;
    }
    return (low + outside[guide]) / (sorted.length + outside[guide]);
  });
}
