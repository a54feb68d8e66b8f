import { dirname } from 'node:path';
import { messagesOf, type Warning } from '../../error.js';
import type { BarcodeTable } from '../../formats/barcode-table.js';
import { inputStamps } from '../../formats/input.js';
import { isPaired } from '../../formats/reads/fragments.js';
import { type Lane, laneBytes, laneFiles, readLanes } from '../../formats/reads/lanes.js';
import { memoryBudget, threadCount } from '../../runtime/options.js';
import type { StageRunner } from '../../runtime/runner.js';
import { portableModule, type Stage } from '../../runtime/stage.js';
import { withRunner } from '../../runtime/start-runner.js';
import { storeCounts } from '../../storage/sqlite/screen/guide-counts.js';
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
import { falseMatchShare, randomMatchChance } from './chance.js';
import { type CountInput, type CountOutput, stage } from './count-stage.js';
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
import { findSampleFiles, type SampleFiles } from './samples.js';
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
  samples: Run[],
  matcher: Matcher,
  parameters: CountParameters,
  options: CountOptions,
): AsyncGenerator<CountInput> {
  const total = await laneBytes(samples.flatMap(({ lanes }) => lanes));
  const { interleaved } = options;
  const spillFolder = dirname(options.db ?? '.');
  let done = 0;
  const onBytes = (bytes: number): void =>
    options.onProgress?.({ stage: stage.name, done: (done += bytes), total });
  for (const [sample, { lanes }] of samples.entries()) {
    // A SAM or BAM lane can hold both single reads and pairs, and each kind has its own layout.
    const known = new Map<string, LearntLayouts>();
    for await (const fragments of readLanes(lanes, { interleaved, onBytes, spillFolder })) {
      const kind = `${fragments.lane} ${isPaired(fragments)}`;
      const learnt = known.get(kind) ?? learnLayouts(matcher, fragments, parameters);
      known.set(kind, learnt);
      const { reads, mates = reads } = lanes[fragments.lane];
      yield { sample, fragments, learnt, files: [reads, mates] };
    }
  }
}

function storeScreen(
  { samples, barcodes, warnings }: Tallied,
  library: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<CountSummary> {
  const { guides, tables, indexId } = library;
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
      const chance = randomMatchChance(tables, parameters.maxDistance, { ...layouts[0], mate: 0 });
      const results = { ...tally.finish(chance), library: guides, layouts };
      results.qc.falseMatch = falseMatchShare(
        library,
        parameters,
        layouts[0],
        results.qc,
        tally.losses,
      );
      const totals = {
        reads: tally.reads,
        matched: results.qc.byDistance.reduce((sum, reads) => sum + reads),
      };
      storeCounts(database, ids[i], results);
      setSampleTotals(database, ids[i], totals);
      summary.samples.push({ sample: name, ...totals, ...results.qc, layouts });
      const own = countWarnings(summary.samples[i], results, tally.losses, parameters);
      if (barcodes && tally.reads === 0) own.push(EMPTY_SAMPLE);
      storeWarnings(database, 'sample', ids[i], [...shared, ...own]);
      summary.warnings.push(...own.map(({ message }) => `sample ${name}: ${message}`));
    }
    return summary;
  });
}

/** The stage that counts, inside one that reads barcodes if the samples share their files. */
function stageFor(
  counting: Stage<unknown, never, CountOutput>,
  setup: unknown,
  table?: BarcodeTable,
): [Stage<unknown, unknown, CountOutput & { barcodes?: SortedBarcodes }>, unknown] {
  const [outer, outerSetup] = table
    ? [barcodeStage, { table, counting: { module: portableModule(counting), setup } }]
    : [counting, setup];
  return [outer as Stage<unknown, unknown, CountOutput>, outerSetup];
}

async function tallyReads(
  runner: StageRunner,
  files: SampleFiles,
  library: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<Tallied> {
  const { tables, guides } = library;
  const runs = files.runs.map((lanes): Run => ({ lanes, layouts: [] }));
  const tallies = files.names.map(() => new SampleTally(guides.ids.length));
  const barcodes = files.barcodes && new BarcodeTally(files.barcodes, tallies);
  const inputs = countInputs(runs, new Matcher(tables, 0), parameters, options);
  const [counting, setup] = stageFor(stage, { ...parameters, tables }, files.barcodes);
  const stamps = await inputStamps(laneFiles(files.runs.flat()), options.split);
  const source = stamps && [stamps, files.runs, options.interleaved];
  const run = { setup, inputs, source, inputsPerProcess: BATCHES_PER_PROCESS };
  for await (const output of runner.run(counting, run)) {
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
