// The annotation suite: what genes add to a query, and whether SnpEff names the same changes.
import { dirname, join } from 'node:path';
import { bandseq, queryCommand, scratchIndex, select } from './bandseq.js';
import { cached } from './cache.js';
import type { Measurement } from './measure.js';
import type { Answer, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { missing, run, sh } from './shell.js';
import { ecoliSample } from './simulated-reads.js';
import { compareWithSnpEff } from './snpeff.js';

const THREADS = 2;

/** The genes that Prodigal finds, as GFF3. */
function genesOf(reference: string): string {
  const recipe = sh`prodigal -q -c -f gff -i ${reference} -o genes.gff3`;
  return join(cached('ecoli-genes', recipe, [dirname(reference)]), 'genes.gff3');
}

export function annotation(): Race[] {
  const { reference, reads } = ecoliSample('dense');
  const genes = genesOf(reference);
  const annotated = join(scratchFolder(), 'index');
  run(bandseq('index', reference, '--annotation', genes, '-o', annotated));
  const check = ({ folder }: Measurement): Answer => {
    const [counts] = select<{ variants: number; genes: number }>(
      folder,
      'SELECT (SELECT count(*) FROM variants) AS variants, (SELECT count(*) FROM features) AS genes',
    );
    const peer = missing(['snpEff']).length > 0 ? [] : compareWithSnpEff(reference, folder);
    return { accuracy: [`${counts.variants} variants, ${counts.genes} genes`, ...peer].join('; ') };
  };
  return [
    {
      title: 'E. coli at 30x, with 20,000 variants',
      contenders: [
        {
          name: 'query, without genes',
          command: queryCommand(scratchIndex(reference), reads, THREADS),
        },
        { name: 'query, with genes', command: queryCommand(annotated, reads, THREADS), check },
      ],
    },
  ];
}
