import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BandseqError, fileError } from '../../error.js';
import { fastaRecord } from '../../formats/fasta.js';
import { batched, writeOutput } from '../../formats/output.js';
import { tableLines } from '../../formats/table/table-writer.js';
import { buildIndex } from '../../index/build.js';
import type { QuerySummary } from '../../query/genome/options.js';
import { query } from '../../query/genome/query.js';
import type { ReportSummary } from '../../report/options.js';
import { report } from '../../report/report.js';
import type { RunOptions } from '../../runtime/options.js';
import { seededRandom } from '../../seq/random.js';
import { select } from '../../storage/sqlite/select.js';
import { simulateGenes } from './genes.js';
import { type NetworkDemo, networkDemo } from './network.js';
import { type ScreenDemo, screenDemo } from './screen.js';
import { applyMutations, plantMutations, simulatePairs } from './simulate.js';

export interface DemoOptions extends RunOptions {
  /** A new folder, or that of an earlier demo. Default `bandseq-demo`. */
  output?: string;
}

export interface DemoSummary {
  folder: string;
  db: string;
  genome: QuerySummary & { planted: number; found: number };
  screen: ScreenDemo;
  network: NetworkDemo;
  report: ReportSummary;
}

const CONTIG = 'chromosome';
const GENOME_BASES = 50_000;
const MUTATION_SPACING = 4000;
const DEPTH = 30;
/** Marks a folder as the demo's own, which it may write over. */
const TRUTH_FILE = 'planted-mutations.tsv';

function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    if (readdirSync(folder).length === 0 || existsSync(join(folder, TRUTH_FILE))) return;
  } catch (error) {
    throw fileError(folder, error, 'FAILED');
  }
  throw new BandseqError(
    'EXISTS',
    `${folder}: holds other files; choose a new or empty folder for the demo`,
  );
}

async function genomeDemo(
  folder: string,
  db: string,
  options: RunOptions,
): Promise<DemoSummary['genome']> {
  const random = seededRandom(1);
  const { bases: reference, gff3 } = simulateGenes(random, CONTIG, GENOME_BASES);
  const mutations = plantMutations(random, reference, MUTATION_SPACING);
  const [first, second] = simulatePairs(random, applyMutations(reference, mutations), DEPTH);
  const [input, annotation, index, reads, mates] = [
    'reference.fa',
    'genes.gff3',
    'reference.index',
    'reads_1.fq.gz',
    'reads_2.fq.gz',
  ].map((name) => join(folder, name));
  const truth = mutations.map(({ pos, ref, alt }) => [pos, ref, alt]);
  await writeOutput(join(folder, TRUTH_FILE), tableLines('tsv', ['pos', 'ref', 'alt'], truth));
  await writeOutput(input, batched(fastaRecord(CONTIG, [reference])));
  await writeOutput(annotation, batched(gff3));
  await writeOutput(reads, batched(first));
  await writeOutput(mates, batched(second));

  await buildIndex({ input, annotation, output: index, force: true });
  const summary = await query({
    ...options,
    index,
    reads,
    mates,
    db,
    sample: 'mutant',
    force: true,
  });
  const passing = "SELECT pos, ref, alt FROM variants WHERE sample = 'mutant' AND filter = 'PASS'";
  const called = await select(db, passing, [], ({ rows }) => new Set(Array.from(rows, String)));
  return {
    ...summary,
    planted: truth.length,
    found: truth.filter((row) => called.has(String(row))).length,
  };
}

/** Simulates a mutant, a screen and a network with known answers, and runs them as a user would. */
export async function demo({
  output = 'bandseq-demo',
  ...options
}: DemoOptions): Promise<DemoSummary> {
  prepareFolder(output);
  const db = join(output, 'results.sqlite');
  return {
    folder: output,
    db,
    genome: await genomeDemo(output, db, options),
    screen: await screenDemo(output, db, options),
    network: await networkDemo(output, db, options),
    report: await report({ db, output: join(output, 'report.html') }),
  };
}
