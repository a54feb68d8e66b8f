import { readFileSync } from 'node:fs';
import { dataFile } from './public-data.js';

export type Edge = [regulator: string, target: string, weight: number];

/** The areas under the precision-recall and ROC curves, against a DREAM4 network's true edges. */
export function scoreNetwork(network: number, edges: Edge[]): { aupr: number; auroc: number } {
  const truth = new Set(
    readFileSync(dataFile(`dream4/net${network}-gold.tsv`), 'utf8')
      .trim()
      .split(/\r?\n/),
  );
  let [right, wrong, precisions, ordered] = [0, 0, 0, 0];
  for (const [regulator, target] of edges.toSorted((a, b) => b[2] - a[2])) {
    if (truth.has(`${regulator}\t${target}`)) {
      precisions += ++right / (right + wrong);
    } else {
      wrong++;
      ordered += right;
    }
  }
  return { aupr: precisions / truth.size, auroc: ordered / (truth.size * wrong) };
}
