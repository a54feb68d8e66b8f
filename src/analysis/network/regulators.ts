/** The candidate regulators, sorted once so that no tree has to sort. Each has `samples` entries. */
export interface RankedRegulators {
  samples: number;
  /** The gene that each regulator is. */
  genes: Int32Array;
  /** By sample: its rank among the regulator's values. Equal values get consecutive ranks. */
  ranks: Int32Array;
  /** By rank: the value. */
  sorted: Float32Array;
}

/** Centres values and scales them to unit variance, in place. Returns false if they are constant. */
export function standardise(values: Float64Array): boolean {
  if (values.every((value) => value === values[0])) return false;
  // Dividing by the largest first keeps huge values from overflowing when squared.
  const largest = values.reduce((max, value) => Math.max(max, Math.abs(value)), 0);
  const mean = values.reduce((sum, value) => sum + value / largest, 0) / values.length;
  const deviation = Math.sqrt(
    values.reduce((sum, value) => sum + (value / largest - mean) ** 2, 0) / values.length,
  );
  for (let i = 0; i < values.length; i++) values[i] = (values[i] / largest - mean) / deviation;
  return deviation > 0;
}

export function rankRegulators(expression: Float64Array[], genes: number[]): RankedRegulators {
  const samples = expression[0].length;
  const bytes = 4 * samples * genes.length;
  const ranks = new Int32Array(new SharedArrayBuffer(bytes));
  const sorted = new Float32Array(new SharedArrayBuffer(bytes));
  for (const [regulator, gene] of genes.entries()) {
    const values = expression[gene];
    const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b] || a - b);
    for (let rank = 0; rank < samples; rank++) {
      ranks[regulator * samples + order[rank]] = rank;
      sorted[regulator * samples + rank] = values[order[rank]];
    }
  }
  return { samples, genes: Int32Array.from(genes), ranks, sorted };
}
