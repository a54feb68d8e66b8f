import { join } from 'node:path';
import { enrich } from '../../analysis/enrichment/enrich.js';
import { batched, writeOutput } from '../../formats/output.js';
import { tableLines } from '../../formats/table/table-writer.js';
import { count } from '../../query/guides/count.js';
import type { CountSummary } from '../../query/guides/options.js';
import type { RunOptions } from '../../runtime/options.js';
import { seededRandom } from '../../seq/random.js';
import { fastqRecord, otherBase, type Random, randomBases } from './simulate.js';

export interface ScreenDemo extends CountSummary {
  /** The genes whose guides were made to drop out. */
  essential: string[];
}

const GENES = 100;
const GUIDES_PER_GENE = 4;
const ESSENTIAL = ['G7', 'G22', 'G41', 'G68', 'G90'];
const READS_PER_GUIDE = 50;
const PRIMER = 'TTGTGGAAAGGACGAAACACCG';
const SCAFFOLD = 'GTTTTAGAGCTAGAAATAGC';

/** A fifth of the reads have a substitution or a deletion in the guide. */
function guideRead(random: Random, guide: string): string {
  const at = Math.floor(random() * guide.length);
  const edit = random();
  const base = edit < 0.15 ? otherBase(random, guide[at]) : edit < 0.2 ? '' : guide[at];
  return (
    PRIMER.slice(Math.floor(4 * random())) +
    guide.slice(0, at) +
    base +
    guide.slice(at + 1) +
    SCAFFOLD
  );
}

/** Simulates a dropout screen, counts it and ranks its genes. */
export async function screenDemo(
  folder: string,
  db: string,
  options: RunOptions,
): Promise<ScreenDemo> {
  const random = seededRandom(2);
  const guides = Array.from({ length: GENES * GUIDES_PER_GENE }, (_, i) => {
    const gene = `G${1 + Math.floor(i / GUIDES_PER_GENE)}`;
    return {
      id: `${gene}_${1 + (i % GUIDES_PER_GENE)}`,
      gene,
      sequence: randomBases(random, 20),
      abundance: 0.5 + random(),
    };
  });
  const library = join(folder, 'library.csv');
  await writeOutput(
    library,
    tableLines(
      'csv',
      ['sgRNA', 'sequence', 'gene'],
      guides.map(({ id, sequence, gene }) => [id, sequence, gene]),
    ),
  );
  const samples = ['day0', 'day21'].map((name) => ({ name, reads: join(folder, `${name}.fq.gz`) }));
  for (const { name, reads } of samples) {
    const sequences = guides.flatMap(({ gene, sequence, abundance }) => {
      const survival = name === 'day21' && ESSENTIAL.includes(gene) ? 0.15 : 1;
      return Array.from(
        { length: READS_PER_GUIDE * abundance * survival * (0.8 + 0.4 * random()) },
        () => guideRead(random, sequence),
      );
    });
    const shuffled = sequences
      .map((bases) => ({ bases, sortKey: random() }))
      .sort((a, b) => a.sortKey - b.sortKey);
    await writeOutput(
      reads,
      batched(shuffled.map(({ bases }, i) => fastqRecord(`read${i + 1}`, bases))),
    );
  }
  const summary = await count({ ...options, library, samples, db, force: true });
  await enrich({ control: ['day0'], treatment: ['day21'], db, force: true });
  return { ...summary, essential: ESSENTIAL };
}
