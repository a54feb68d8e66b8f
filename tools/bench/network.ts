// The network suite: GENIE3 beside the same forests in scikit-learn, and a large import.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bandseq, DATABASE, select } from './bandseq.js';
import { cached } from './cache.js';
import { dataFile } from './public-data.js';
import type { Answer, Race } from './race.js';
import { type Edge, scoreNetwork } from './score-network.js';
import { sh } from './shell.js';

/** One forest for each target, on two processes, with weights not normalised by tree. */
const SCIKIT_LEARN = `
import sys, numpy
from joblib import Parallel, delayed
from sklearn.ensemble import RandomForestRegressor
names = open(sys.argv[1]).readline().split()
values = numpy.loadtxt(sys.argv[1], skiprows=1)
def fit(target):
    others = [gene for gene in range(len(names)) if gene != target]
    forest = RandomForestRegressor(1000, max_features="sqrt", random_state=target)
    forest.fit(values[:, others], values[:, target] / values[:, target].std())
    weights = numpy.mean([tree.tree_.compute_feature_importances(normalize=False) for tree in forest], axis=0)
    return "".join(f"{names[gene]} {names[target]} {weight}\\n" for gene, weight in zip(others, weights))
print("".join(Parallel(2)(delayed(fit)(target) for target in range(len(names)))), end="")
`;

export function storedEdges(folder: string): Edge[] {
  return select<object>(folder, 'SELECT regulator, target, weight FROM edges').map(
    (row) => Object.values(row) as Edge,
  );
}

function describe(edges: Edge[]): Answer {
  const { aupr, auroc } = scoreNetwork(1, edges);
  return { accuracy: `AUPR ${aupr.toFixed(3)}, AUROC ${auroc.toFixed(3)}` };
}

function inference(): Race {
  const matrix = dataFile('dream4/net1.tsv');
  const parse = (line: string): Edge =>
    line.split(' ').map((cell, i) => (i === 2 ? Number(cell) : cell)) as Edge;
  return {
    title: 'DREAM4 network 1, with 1,000 trees for each of 100 genes',
    contenders: [
      {
        name: 'bandseq network',
        command: bandseq('network', matrix, '--threads', 2, '--db', DATABASE),
        check: ({ folder }) => describe(storedEdges(folder)),
      },
      {
        name: 'scikit-learn, two processes',
        command: sh`python3 -c ${SCIKIT_LEARN} ${matrix} > edges.txt`,
        needs: ['python3:sklearn'],
        check: ({ folder }) =>
          describe(readFileSync(join(folder, 'edges.txt'), 'utf8').trim().split('\n').map(parse)),
      },
    ],
  };
}

/** Every pair of 1,000 regulators and 17,000 targets, in no order. */
function largeImport(): Race {
  const program =
    'BEGIN { srand(1); for (i = 0; i < 17e6; i++) { n = i * 1000003 % 17e6; printf "G%d\\tG%d\\t%.8f\\n", n % 1000, 1000 + n / 1000, rand() ^ 8 } }';
  const edges = join(cached('edges', sh`awk ${program} > edges.tsv`), 'edges.tsv');
  const exports = (...flags: string[]): string[] =>
    ['edges', 'vertices'].map((kind) => bandseq('export', kind, ...flags, '-o', `${kind}.csv`));
  return {
    title: 'Importing 17 million edges, and exporting those of weight 0.5 or more',
    contenders: [
      {
        name: 'filtered as they are imported',
        command: [bandseq('network', '--import', edges, '--min-weight', 0.5), ...exports()].join(
          '\n',
        ),
      },
      {
        name: 'all stored, and filtered on export',
        command: [bandseq('network', '--import', edges), ...exports('--min-weight', '0.5')].join(
          '\n',
        ),
      },
    ],
  };
}

export function network(): Race[] {
  return [inference(), largeImport()];
}
