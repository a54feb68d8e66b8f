// Judges a dropout screen's ranking by the Hart lab's lists of essential and nonessential genes.
import { readRows } from './count-table.js';
import { dataFile } from './public-data.js';

/** A gene's place among the depleted, from 1, and its false discovery rate. */
export interface Dropout {
  gene: string;
  rank: number;
  fdr: number;
}

export interface GeneScore {
  /** The chance that an essential gene ranks ahead of a nonessential one. */
  auroc: number;
  /** How many genes of each list are called at FDR 0.05. */
  essential: number;
  nonessential: number;
}

export function scoreGenes(dropouts: Dropout[]): GeneScore {
  const [essential, nonessential] = ['essential', 'nonessential'].map((list) => {
    const rows = readRows(dataFile(`screen/brunello/${list}-genes.txt`));
    const genes = new Set(rows.slice(1).map(([gene]) => gene));
    return dropouts.filter(({ gene }) => genes.has(gene));
  });
  let wins = 0;
  for (const { rank } of essential) {
    for (const other of nonessential) wins += (1 + Math.sign(other.rank - rank)) / 2;
  }
  const called = (genes: Dropout[]): number => genes.filter(({ fdr }) => fdr < 0.05).length;
  return {
    auroc: wins / (essential.length * nonessential.length),
    essential: called(essential),
    nonessential: called(nonessential),
  };
}
