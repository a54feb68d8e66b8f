import type { Database } from '../database.js';

/** One target's edges. Genes are numbered from 0. */
export interface TargetEdges {
  target: number;
  regulators: number[];
  weights: number[];
}

/** Inserting this many rows with one statement takes a third of the time per row. */
const ROWS_PER_INSERT = 64;

/** Returns the number of edges. */
export function storeNetwork(
  database: Database,
  sampleId: number,
  genes: string[],
  targets: Iterable<TargetEdges>,
): number {
  const first =
    ((database.prepare('SELECT max(id) FROM node').pluck().get() as number | null) ?? 0) + 1;
  const [one, many] = [1, ROWS_PER_INSERT].map((rows) =>
    database.prepare(`INSERT INTO edge VALUES ${new Array(rows).fill('(?, ?, ?)').join()}`),
  );
  const [inDegrees, outDegrees, outWeights] = [0, 1, 2].map(() => new Float64Array(genes.length));
  let values: number[] = [];
  for (const { target, regulators, weights } of targets) {
    inDegrees[target] = regulators.length;
    for (let i = 0; i < regulators.length; i++) {
      outDegrees[regulators[i]]++;
      outWeights[regulators[i]] += weights[i];
      if (values.push(first + target, first + regulators[i], weights[i]) < 3 * ROWS_PER_INSERT)
        continue;
      many.run(...values);
      values = [];
    }
  }
  for (let at = 0; at < values.length; at += 3) one.run(values.slice(at, at + 3));
  const insertNode = database.prepare('INSERT INTO node VALUES (?, ?, ?, ?, ?, ?)');
  for (const [gene, name] of genes.entries())
    insertNode.run(
      first + gene,
      sampleId,
      name,
      inDegrees[gene],
      outDegrees[gene],
      outWeights[gene],
    );
  return inDegrees.reduce((sum, degree) => sum + degree, 0);
}

/** A network's edges of at least a weight, strongest first if `ranked`. */
export function storedEdges(
  database: Database,
  sample: string,
  minWeight: number,
  ranked: boolean,
): IterableIterator<[regulator: string, target: string, weight: number]> {
  const order = ranked ? 'ORDER BY weight DESC, regulator, target' : '';
  const select = `SELECT regulator, target, weight FROM edges WHERE sample = ? AND weight >= ? ${order}`;
  return database
    .prepare<[string, number], [string, string, number]>(select)
    .raw()
    .iterate(sample, minWeight);
}
