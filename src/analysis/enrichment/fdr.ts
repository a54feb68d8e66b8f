/** Summaries and warnings take genes up to this false discovery rate for hits. */
export const REPORTED_FDR = 0.05;

/** Benjamini and Hochberg's false discovery rates, in the order of the p-values given. */
export function benjaminiHochberg(pValues: number[]): number[] {
  const order = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  const rates = pValues.slice();
  let runningMin = 1;
  for (let rank = order.length; rank > 0; rank--) {
    const test = order[rank - 1];
    rates[test] = runningMin = Math.min(runningMin, (pValues[test] * order.length) / rank);
  }
  return rates;
}

/** Controls are never hits, so they are not among the tests that an FDR is taken over, and get 1. */
export function targetRates(pValues: number[], isControl: boolean[]): number[] {
  const rates = benjaminiHochberg(pValues.filter((_, gene) => !isControl[gene]));
  let next = 0;
  return isControl.map((control) => (control ? 1 : rates[next++]));
}
