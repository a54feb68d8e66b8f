import { join } from 'node:path';
import { network } from '../../analysis/network/network.js';
import type { NetworkSummary } from '../../analysis/network/options.js';
import { writeOutput } from '../../formats/output.js';
import { tableLines } from '../../formats/table/table-writer.js';
import type { RunOptions } from '../../runtime/options.js';
import { seededRandom } from '../../seq/random.js';
import { select } from '../../storage/sqlite/select.js';

export interface NetworkDemo extends NetworkSummary {
  planted: number;
  /** How many of the strongest `planted` edges are planted ones. */
  found: number;
}

const FACTORS = ['TF1', 'TF2', 'TF3', 'TF4', 'TF5'];
const TARGETS = 24;
const CONDITIONS = 80;

/** Simulates genes that follow one or two transcription factors, and infers which. */
export async function networkDemo(
  folder: string,
  db: string,
  options: RunOptions,
): Promise<NetworkDemo> {
  const random = seededRandom(3);
  const targets = Array.from({ length: TARGETS }, (_, i) => {
    const first = Math.floor(FACTORS.length * (i / TARGETS) ** 1.4);
    const factors = i % 4 === 0 ? [first, (first + 1) % FACTORS.length] : [first];
    return { gene: `G${i + 1}`, factors };
  });
  const rows = Array.from({ length: CONDITIONS }, (_, i) => {
    const levels = FACTORS.map(() => random());
    const responses = targets.map(({ factors }) =>
      factors.reduce((sum, factor) => sum + levels[factor], 0.5 * random()),
    );
    return [`condition${i + 1}`, ...[...levels, ...responses].map((x) => Number(x.toFixed(3)))];
  });
  const [matrix, regulators] = ['expression.tsv', 'regulators.txt'].map((name) =>
    join(folder, name),
  );
  const header = ['sample', ...FACTORS, ...targets.map(({ gene }) => gene)];
  await writeOutput(matrix, tableLines('tsv', header, rows));
  await writeOutput(regulators, [`${FACTORS.join('\n')}\n`]);

  const summary = await network({
    ...options,
    matrix,
    regulators,
    trees: 100,
    minWeight: 0.3,
    db,
    force: true,
  });
  const truth = targets.flatMap(({ gene, factors }) => factors.map((i) => `${FACTORS[i]},${gene}`));
  const strongest = await select(
    db,
    'SELECT regulator, target FROM edges WHERE sample = ? ORDER BY weight DESC LIMIT ?',
    [summary.sample, truth.length],
    ({ rows }) => Array.from(rows, String),
  );
  const found = strongest.filter((edge) => truth.includes(edge)).length;
  return { ...summary, planted: truth.length, found };
}
