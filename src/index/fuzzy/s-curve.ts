const STEPS = 200;

/** The chance that two sets of this Jaccard similarity share a band. */
function candidateChance(similarity: number, bands: number, rows: number): number {
  return 1 - (1 - similarity ** rows) ** bands;
}

/** The area under the S-curve, by the midpoint rule. */
function area(from: number, to: number, bands: number, rows: number): number {
  const width = (to - from) / STEPS;
  let sum = 0;
  for (let step = 0; step < STEPS; step++)
    sum += candidateChance(from + (step + 0.5) * width, bands, rows);
  return sum * width;
}

/** The bands and rows with the least false-positive plus false-negative area at a threshold. */
export function chooseBands(
  threshold: number,
  permutations: number,
): { bands: number; rows: number } {
  let best = { bands: 1, rows: 1 };
  let minError = Infinity;
  for (let bands = 1; bands <= permutations; bands++) {
    for (let rows = 1; bands * rows <= permutations; rows++) {
      const falsePositive = area(0, threshold, bands, rows);
      const falseNegative = 1 - threshold - area(threshold, 1, bands, rows);
      if (falsePositive + falseNegative >= minError) continue;
      minError = falsePositive + falseNegative;
      best = { bands, rows };
    }
  }
  return best;
}
