// The design suite: gene effects in the HT-29 screen, beside MAGeCK's maximum likelihood method.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bandseq, DATABASE } from './bandseq.js';
import { readRows } from './count-table.js';
import type { Answer, Race } from './race.js';
import { scoreGenes } from './score-genes.js';
import { scratchFolder } from './scratch.js';
import { MAGECK_GENES, mageckMle } from './screen-peers.js';
import { run } from './shell.js';
import { brunello } from './simulated-screen.js';

const DESIGN = [
  'Samples\tbaseline\tHT29\n',
  'Brunello_plasmid\t1\t0\n',
  ...[1, 2, 3].map((replicate) => `Brunello_HT29-rep${replicate}\t1\t1\n`),
];

/** Judges a gene summary in the layout of `mageck mle`. */
function describeEffects(folder: string): Answer {
  const [header, ...rows] = readRows(join(folder, MAGECK_GENES));
  const value = (row: string[], name: string): number =>
    Number(row[header.indexOf(`HT29|${name}`)]);
  const [byBeta, byZ] = ['beta', 'z'].map((column) =>
    scoreGenes(
      rows.map((row) => ({
        gene: row[0],
        rank: value(row, column),
        fdr: value(row, 'beta') < 0 ? value(row, 'fdr') : 1,
      })),
    ),
  );
  return {
    accuracy: `AUROC ${byBeta.auroc.toFixed(4)} by effect, ${byZ.auroc.toFixed(4)} by z; ${byZ.essential} essential, ${byZ.nonessential} nonessential`,
  };
}

export function design(): Race[] {
  const { counts } = brunello();
  const matrix = join(scratchFolder(), 'design.tsv');
  writeFileSync(matrix, DESIGN.join(''));
  return [
    {
      title: 'Gene effects in the HT-29 screen',
      contenders: [
        {
          name: 'bandseq enrich --design',
          command: bandseq('enrich', '--counts', counts, '--design', matrix, '--db', DATABASE),
          check: ({ folder }) => {
            run(bandseq('export', 'genes', '--mageck', '--db', DATABASE, '-o', MAGECK_GENES), {
              cwd: folder,
            });
            return describeEffects(folder);
          },
        },
        {
          name: 'mageck2 mle',
          needs: ['mageck2'],
          command: mageckMle(counts, matrix),
          check: ({ folder }) => describeEffects(folder),
        },
      ],
      notes: ['AUROC is for essential against nonessential genes; the counts are at FDR 0.05.'],
    },
  ];
}
