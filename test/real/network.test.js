import { bandseq, DATABASE } from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import { storedEdges } from '../../tools/bench/network.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scoreNetwork } from '../../tools/bench/score-network.ts';
import { atLeast } from './targets.js';

/** AUPR and AUROC in Huynh-Thu et al. 2010. */
const PUBLISHED = [
  [0.154, 0.745],
  [0.155, 0.733],
  [0.231, 0.775],
];

describe('DREAM4', () => {
  for (const [i, published] of PUBLISHED.entries()) {
    it(`network ${i + 1} is inferred as well as in the paper`, () => {
      const { folder } = measure(
        bandseq('network', dataFile(`dream4/net${i + 1}.tsv`), '--db', DATABASE),
      );
      const { aupr, auroc } = scoreNetwork(i + 1, storedEdges(folder));
      atLeast('AUPR', aupr, Number((published[0] - 0.015).toFixed(3)));
      atLeast('AUROC', auroc, Number((published[1] - 0.015).toFixed(3)));
    });
  }
});
