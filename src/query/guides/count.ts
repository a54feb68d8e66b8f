import { messagesOf, type Warning } from '../../error.js';
import type { BarcodeTable } from '../../formats/barcode-table.js';
import { inputStamps } from '../../formats/input.js';
import { isPaired } from '../../formats/reads/fragments.js';
import { type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import { memoryBudget, threadCount } from '../../runtime/options.js';
import type { StageRunner } from '../../runtime/runner.js';
import { portableModule, type Stage } from '../../runtime/stage.js';
import { withRunner } from '../../runtime/start-runner.js';
import { type ScreenResults, storeCounts } from '../../storage/sqlite/screen/guide-counts.js';
import {
  checkNewSamples,
  type Provenance,
  setSampleTotals,
  storeSamples,
} from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { stage as barcodeStage } from './barcode-stage.js';
import { BarcodeTally } from './barcode-tally.js';
import type { SortedBarcodes } from './barcodes.js';
import { randomMatchChance } from './chance.js';
import { constructInputs } from './constructs/construct-inputs.js';
import {
  constructWarnings,
  randomConstructChance,
  recombinationRate,
} from './constructs/construct-qc.js';
import { stage as constructStage } from './constructs/construct-stage.js';
import { type CountInput, type CountOutput, stage as countStage } from './count-stage.js';
import { falseMatchShare } from './false-matches.js';
import { mergeLayouts } from './file-layouts.js';
import { learnLayouts, type LearntLayouts } from './layout.js';
import { type LoadedLibrary, loadLibrary } from './library.js';
import { Matcher } from './matcher.js';
import {
  type BarcodeCounts,
  type CountOptions,
  type CountParameters,
  countParameters,
  type CountSummary,
  type FileLayout,
} from './options.js';
import { findSampleFiles, readRuns, type RunBatch, type SampleFiles } from './samples.js';
import { SampleTally } from './tally.js';
import { countWarnings } from './warnings.js';

/** About two million reads. */
const BATCHES_PER_PROCESS = 256;

/** A worker's measured peak with a genome-wide library. */
const THREAD_BYTES = 60e6;

/** The files of one sample, or of all the samples that barcodes tell apart. */
interface Run {
  lanes: Lane[];
  /** Filled in as the batches are counted. */
  layouts: FileLayout[];
}

type Output = CountOutput & { barcodes?: SortedBarcodes };

interface Tallied {
  samples: (Run & { name: string; tally: SampleTally })[];
  barcodes?: BarcodeCounts;
  /** About all the samples. */
  warnings: Warning[];
}

const EMPTY_SAMPLE: Warning = {
  code: 'empty_sample',
  message: 'no read has its barcode; check the table of barcodes',
};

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

function resultsOf(
  { layouts, tally }: Tallied['samples'][number],
  library: LoadedLibrary,
  parameters: CountParameters,
): ScreenResults {
  const { guides, tables, constructs } = library;
  const chance = constructs
    ? randomConstructChance(constructs, parameters.maxDistance, layouts)
    : randomMatchChance(tables, parameters.maxDistance, { ...layouts[0], mate: 0 });
  const results = { ...tally.finish(chance), library: guides, layouts };
  const { qc, counts } = results;
  if (constructs) {
    qc.recombined = tally.recombined;
    qc.recombinationRate = recombinationRate(constructs, counts, tally.recombined);
  } else qc.falseMatch = falseMatchShare(library, parameters, layouts[0], qc, tally.losses);
  return results;
}

function storeScreen(
  { samples, barcodes, warnings }: Tallied,
  library: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<CountSummary> {
  const { guides, constructs, indexId } = library;
  const shared = [...library.warnings, ...warnings];
  const provenance = samples.map(({ name, lanes }): Provenance => ({
    name,
    kind: 'screen',
    inputs: laneFiles(lanes),
    indexId,
    parameters: { library: options.library, barcodes: options.barcodes, ...parameters },
  }));
  const summary: CountSummary = {
    guides: guides.ids.length,
    samples: [],
    ...(barcodes && { barcodes }),
    warnings: messagesOf(shared),
  };
  return storeSamples(provenance, options, (database, ids) => {
    for (const [i, { name, layouts, tally }] of samples.entries()) {
      const results = resultsOf(samples[i], library, parameters);
      const totals = {
        reads: tally.reads,
        matched: results.qc.byDistance.reduce((sum, reads) => sum + reads),
      };
      storeCounts(database, ids[i], results);
      setSampleTotals(database, ids[i], totals);
      summary.samples.push({ sample: name, ...totals, ...results.qc, layouts });
      const general = countWarnings(summary.samples[i], results, tally.losses, parameters);
      const own = constructs ? constructWarnings(constructs, summary.samples[i], general) : general;
      if (barcodes && tally.reads === 0) own.push(EMPTY_SAMPLE);
      storeWarnings(database, 'sample', ids[i], [...shared, ...own]);
      summary.warnings.push(...own.map(({ message }) => `sample ${name}: ${message}`));
    }
    return summary;
  });
}

/** A stage that counts, with its set-up and its inputs. */
interface Counting {
  stage: Stage<unknown, never, unknown>;
  setup: unknown;
  inputs: AsyncIterable<unknown>;
}

function countingOf(
  batches: AsyncIterable<RunBatch>,
  { tables, constructs }: LoadedLibrary,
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

async function tallyReads(
  runner: StageRunner,
  files: SampleFiles,
  library: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<Tallied> {
  const runs = files.runs.map((lanes): Run => ({ lanes, layouts: [] }));
  const tallies = files.names.map(() => new SampleTally(library.guides.ids.length));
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
  const run = { setup, inputs, source, inputsPerProcess: BATCHES_PER_PROCESS };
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

/** Counts each sample's reads by nearest guide, and stores all the samples or none. */
export async function count(options: CountOptions): Promise<CountSummary> {
  const parameters = countParameters(options);
  const files = await findSampleFiles(options);
  await laneBytes(files.runs.flat());
  await checkNewSamples(files.names, options);
  const threads = Math.min(threadCount(options), Math.ceil(memoryBudget(options) / THREAD_BYTES));
  return withRunner({ ...options, threads }, async (runner) => {
    const library = await loadLibrary(options);
    const tallied = await tallyReads(runner, files, library, parameters, options);
    return storeScreen(tallied, library, parameters, options);
  });
}
