// Builds a genome's postings in passes. Each pass sketches the whole genome and keeps a run of
// slices, which it then sorts, packs and stores.
import { BandseqError, option } from '../error.js';
import { type RunOptions, threadCount } from '../runtime/options.js';
import type { StageRunner } from '../runtime/runner.js';
import { withRunner } from '../runtime/start-runner.js';
import type { Genome, GenomeData } from '../seq/genome.js';
import type { IndexWriter } from '../storage/level/index-writer.js';
import type { BandParameters, SliceRange } from './bands.js';
import type { GenomeDescription } from './genome-index.js';
import type { GenomeShare } from './genome-postings.js';
import { stage as packStage } from './pack-stage.js';
import type { Slice } from './packed-slice.js';
import { PLAIN_BYTES, SLICES } from './postings.js';
import { stage as sketchStage } from './sketch-stage.js';
import { writePostings } from './stored-postings.js';

/**
 * A key that occurs more often than this is too repetitive to map a read, so only this many of its
 * postings are kept.
 */
const MAX_POSTINGS_PER_KEY = 512;
/** A pass holds at most this much, so a human genome takes three, and builds on a laptop of 8 GB. */
const AMPLE_BYTES = 4.5e9;
/** The most plain postings that one task makes, in bytes. A thread repays its start with one task. */
const TASK_BYTES = 16e6;
/** A worker's heap, kernel and collector. */
const THREAD_BYTES = 30e6 + TASK_BYTES;
/** The memory that sorting a slice takes, and that of a thread's packed ones that wait, in slices. */
const [SORTING_SLICES, WAITING_SLICES] = [2, 4];

type BuildOptions = Pick<RunOptions, 'threads' | 'onProgress'> & { memory: number };

interface BuildPlan {
  threads: number;
  passes: number;
  /** The positions that one task sketches. */
  span: number;
}

function planBuild(genome: Genome, parameters: BandParameters, options: BuildOptions): BuildPlan {
  const { embedding, window, k, bands, rows } = parameters;
  // Each MinHash value changes at 2 / (shingles + 1) of the windows.
  const density = embedding === 'absolute' ? 1 : 1 - (1 - 2 / (window - k + 2)) ** rows;
  const allBytes = PLAIN_BYTES * bands * density * genome.length;
  const sliceBytes = allBytes / SLICES;
  const least = genome.packed.byteLength + (1 + SORTING_SLICES) * sliceBytes;
  if (options.memory < least) {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('memory')} is too small for this reference, which needs ${Math.ceil(least / 1e6)}M at least`,
    );
  }
  const free = options.memory - genome.packed.byteLength;
  const threadBytes = THREAD_BYTES + (SORTING_SLICES + WAITING_SLICES) * sliceBytes;
  const useful = Math.floor(Math.min(allBytes / TASK_BYTES, free / 2 / threadBytes));
  const threads = Math.max(1, Math.min(threadCount(options), useful));
  const working = threads > 1 ? threads * threadBytes : SORTING_SLICES * sliceBytes;
  const slices = Math.floor(Math.min(AMPLE_BYTES, free - working) / sliceBytes);
  const passes = Math.ceil(SLICES / Math.max(1, Math.min(SLICES, slices)));
  const tasks = Math.max(4 * threads, allBytes / passes / TASK_BYTES);
  return { threads, passes, span: Math.ceil(genome.end / tasks) };
}

function* shares(genome: Genome, span: number, slices: SliceRange): Generator<GenomeShare> {
  for (let from = 0; from < genome.end; from += span) yield { from, to: from + span, slices };
}

/** Lets go of each item as it hands it over. */
function* drain<Item>(items: Item[]): Generator<Item> {
  while (items.length > 0) yield* items.splice(0, 1);
}

async function* makeSlices(
  runner: StageRunner,
  genome: Genome,
  parameters: BandParameters,
  { passes, span }: BuildPlan,
  onProgress: RunOptions['onProgress'],
): AsyncGenerator<Slice> {
  // Each slice counts once for being sketched, and once for being stored.
  const report = (done: number): void => onProgress?.({ stage: 'index', done, total: 2 * SLICES });
  const tasks = Math.ceil(genome.end / span);
  for (let pass = 0; pass < passes; pass++) {
    const [first, end] = [pass, pass + 1].map((each) => Math.floor((each * SLICES) / passes));
    const parts = Array.from({ length: end - first }, (): Uint32Array[] => []);
    const inputs = shares(genome, span, { first, end });
    const resources = { loaded: genome.data };
    for await (const output of runner.run(sketchStage, { setup: parameters, inputs, resources })) {
      output.forEach((part, i) => parts[i].push(part));
      report(2 * first + Math.floor(((end - first) * parts[0].length) / tasks));
    }
    const setup = { maxPerKey: MAX_POSTINGS_PER_KEY };
    let stored = first;
    for await (const slice of runner.run(packStage, { setup, inputs: drain(parts) })) {
      yield slice;
      report(end + ++stored);
    }
  }
}

async function writeReference(writer: IndexWriter, data: GenomeData): Promise<void> {
  await writer.write('genome/bases', data.packed);
  await writer.write('genome/run-starts', data.runStarts);
  await writer.write('genome/run-ends', data.runEnds);
  await writer.write('genome/run-letters', data.runLetters);
}

/** Starts on the items at once, but hands over none until `work` is done. */
async function* after<Item>(work: Promise<void>, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  for await (const item of items) {
    await work;
    yield item;
  }
}

export async function writeGenome(
  writer: IndexWriter,
  genome: Genome,
  parameters: BandParameters,
  options: BuildOptions,
): Promise<GenomeDescription> {
  const plan = planBuild(genome, parameters, options);
  const postings = await withRunner({ threads: plan.threads }, async (runner) => {
    const slices = makeSlices(runner, genome, parameters, plan, options.onProgress);
    // This thread stores the reference while the others sketch it.
    const reference = writeReference(writer, genome.data);
    reference.catch(() => undefined);
    try {
      return await writePostings(writer, after(reference, slices));
    } finally {
      await Promise.allSettled([reference]);
    }
  });
  return { parameters, contigs: genome.contigs, postings };
}
