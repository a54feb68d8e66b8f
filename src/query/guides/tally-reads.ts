// Reads the samples on this machine, and adds up what the counting stage makes of their batches.
import type { Warning } from '../../error.js';
import type { BarcodeTable } from '../../formats/barcode-table.js';
import { inputStamps } from '../../formats/input.js';
import { isPaired } from '../../formats/reads/fragments.js';
import { type Lane, laneFiles } from '../../formats/reads/lanes.js';
import { memoryBudget } from '../../runtime/options.js';
import type { StageRunner } from '../../runtime/runner.js';
import { portableModule, type Stage } from '../../runtime/stage.js';
import { stage as barcodeStage } from './barcode-stage.js';
import { BarcodeTally } from './barcode-tally.js';
import type { SortedBarcodes } from './barcodes.js';
import { constructInputs } from './constructs/construct-inputs.js';
import { stage as constructStage } from './constructs/construct-stage.js';
import { type CountInput, type CountOutput, stage as countStage } from './count-stage.js';
import { mergeLayouts } from './file-layouts.js';
import { learnLayouts, type LearntLayouts } from './layout.js';
import type { LoadedLibrary } from './library.js';
import { Matcher } from './matcher.js';
import type { BarcodeCounts, CountOptions, CountParameters, FileLayout } from './options.js';
import { readRuns, type RunBatch, type SampleFiles } from './samples.js';
import { SampleTally } from './tally.js';

/** About two million reads. */
const BATCHES_PER_PROCESS = 256;

/** A thread counts a batch in a few milliseconds, too little to repay waking the main thread. */
const BATCHES_PER_BUNDLE = 8;

/** A worker's measured peak with a genome-wide library. */
export const THREAD_BYTES = 60e6;

/** The files of one sample, or of all the samples that barcodes tell apart. */
interface Run {
  lanes: Lane[];
  /** Filled in as the batches are counted. */
  layouts: FileLayout[];
}

type Output = CountOutput & { barcodes?: SortedBarcodes };

/** What counting needs of a library. */
export interface CountingLibrary extends Pick<LoadedLibrary, 'tables' | 'constructs'> {
  guideCount: number;
}

export interface TalliedSample extends Run {
  name: string;
  tally: Pick<SampleTally, 'reads' | 'recombined' | 'losses' | 'finish'>;
}

export interface Tallied {
  samples: TalliedSample[];
  barcodes?: BarcodeCounts;
  /** About all the samples. */
  warnings: Warning[];
}

async function* countInputs(
  batches: AsyncIterable<RunBatch>,
  matcher: Matcher,
  parameters: CountParameters,
): AsyncGenerator<CountInput> {
  const known = new Map<string, LearntLayouts>();
  for await (const batch of batches) {
    const { sample, fragments } = batch;
    // A SAM or BAM lane can hold both single reads and pairs, and each kind has its own layout.
    const kind = `${sample} ${fragments.lane} ${isPaired(fragments)}`;
    const learnt = known.get(kind) ?? learnLayouts(matcher, fragments, parameters);
    known.set(kind, learnt);
    yield { ...batch, learnt };
  }
}

/** A stage that counts, with its set-up and its inputs. */
interface Counting {
  stage: Stage<unknown, never, unknown>;
  setup: unknown;
  inputs: AsyncIterable<unknown>;
}

function countingOf(
  batches: AsyncIterable<RunBatch>,
  { tables, constructs }: CountingLibrary,
  parameters: CountParameters,
): Counting {
  if (constructs) {
    const setup = { ...parameters, constructs };
    return { stage: constructStage, setup, inputs: constructInputs(batches, constructs) };
  }
  const inputs = countInputs(batches, new Matcher(tables, 0), parameters);
  return { stage: countStage, setup: { ...parameters, tables }, inputs };
}

/** Wraps the stage in one that reads barcodes, if the samples share their files. */
function withBarcodes(counting: Counting, table?: BarcodeTable): Counting {
  if (!table) return counting;
  const inner = { module: portableModule(counting.stage), setup: counting.setup };
  return { ...counting, stage: barcodeStage, setup: { table, counting: inner } };
}

export async function tallyReads(
  runner: StageRunner,
  files: SampleFiles,
  library: CountingLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<Tallied> {
  const runs = files.runs.map((lanes): Run => ({ lanes, layouts: [] }));
  const tallies = files.names.map(() => new SampleTally(library.guideCount));
  const barcodes = files.barcodes && new BarcodeTally(files.barcodes, tallies);
  const { threads } = runner;
  const memory = (memoryBudget(options) - threads * THREAD_BYTES) / 2;
  const counting = countingOf(
    readRuns(files.runs, options, { threads, memory }),
    library,
    parameters,
  );
  const { stage, setup, inputs } = withBarcodes(counting, files.barcodes);
  const stamps = await inputStamps(laneFiles(files.runs.flat()), options.split);
  const source = stamps && [stamps, files.runs, options.interleaved];
  const run = {
    setup,
    inputs,
    source,
    inputsPerProcess: BATCHES_PER_PROCESS,
    inputsPerBundle: threads > 1 ? BATCHES_PER_BUNDLE : 1,
  };
  for await (const output of runner.run(stage as Stage<unknown, unknown, Output>, run)) {
    if (output.barcodes) barcodes?.add(output, output.barcodes);
    else tallies[output.sample].add(output);
    mergeLayouts(runs[output.sample].layouts, output.found);
  }
  return {
    samples: files.names.map((name, i) => ({ name, ...runs[barcodes ? 0 : i], tally: tallies[i] })),
    barcodes: barcodes?.counts(),
    warnings: [
      ...files.warnings,
      ...(barcodes?.warnings(options.barcodeReads === undefined) ?? []),
    ],
  };
}
