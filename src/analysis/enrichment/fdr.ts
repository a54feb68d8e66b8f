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
