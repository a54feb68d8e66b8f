import { dirname } from 'node:path';
import { BandseqError, messagesOf } from '../../error.js';
import { fileStem, inputStamps } from '../../formats/input.js';
import { isPaired } from '../../formats/reads/fragments.js';
import {
  type Lane,
  laneBytes,
  laneFiles,
  makeLanes,
  readLanes,
} from '../../formats/reads/lanes.js';
import { memoryBudget, threadCount } from '../../runtime/options.js';
import { withRunner } from '../../runtime/start-runner.js';
import { storeCounts } from '../../storage/sqlite/screen/guide-counts.js';
import {
  checkNewSamples,
  type Provenance,
  setSampleTotals,
  storeSamples,
} from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { randomMatchChance } from './chance.js';
import { type CountInput, stage } from './count-stage.js';
import { findLayout } from './layout.js';
import { type LoadedLibrary, loadLibrary } from './library.js';
import { type Layout, Matcher } from './matcher.js';
import {
  type CountOptions,
  type CountParameters,
  countParameters,
  type CountSummary,
  type FileLayout,
} from './options.js';
import { SampleTally } from './tally.js';
import { countWarnings } from './warnings.js';

/** About two million reads. */
const BATCHES_PER_PROCESS = 256;

/** A worker's measured peak with a genome-wide library. */
const THREAD_BYTES = 60e6;

interface Sample {
  name: string;
  lanes: Lane[];
  /** Filled in as each lane's first batch is counted. */
  layouts: FileLayout[];
}

async function* countInputs(
  samples: Sample[],
  matcher: Matcher,
  { offsets }: CountParameters,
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
    const known = new Map<string, Layout>();
    for await (const fragments of readLanes(lanes, { interleaved, onBytes, spillFolder })) {
      const kind = `${fragments.lane} ${isPaired(fragments)}`;
      let layout = known.get(kind);
      let found: FileLayout | undefined;
      if (!layout) {
        layout = findLayout(matcher, fragments, offsets) ?? {
          mate: 0,
          forward: offsets ?? [0],
          reverse: [],
        };
        known.set(kind, layout);
        const { reads, mates = reads } = lanes[fragments.lane];
        found = {
          ...layout,
          file: layout.mate === 0 ? reads : mates,
          mate: isPaired(fragments) ? layout.mate + 1 : undefined,
        };
      }
      yield { sample, fragments, layout, found };
    }
  }
}

function storeScreen(
  samples: Sample[],
  tallies: SampleTally[],
  library: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<CountSummary> {
  const { guides, tables, indexId } = library;
  const provenance = samples.map(({ name, lanes }): Provenance => ({
    name,
    kind: 'screen',
    inputs: laneFiles(lanes),
    indexId,
    parameters: { library: options.library, ...parameters },
  }));
  const summary: CountSummary = {
    guides: guides.ids.length,
    samples: [],
    warnings: messagesOf(library.warnings),
  };
  return storeSamples(provenance, options, (database, ids) => {
    for (const [i, { name, layouts }] of samples.entries()) {
      const chance = randomMatchChance(tables, parameters.maxDistance, { ...layouts[0], mate: 0 });
      const results = { ...tallies[i].finish(chance), library: guides, layouts };
      const totals = {
        reads: tallies[i].reads,
        matched: results.qc.byDistance.reduce((sum, reads) => sum + reads),
      };
      storeCounts(database, ids[i], results);
      setSampleTotals(database, ids[i], totals);
      summary.samples.push({ sample: name, ...totals, ...results.qc, layouts });
      const own = countWarnings(summary.samples[i], results, parameters.offsets !== undefined);
      storeWarnings(database, 'sample', ids[i], [...library.warnings, ...own]);
      summary.warnings.push(...own.map(({ message }) => `sample ${name}: ${message}`));
    }
    return summary;
  });
}

/** Counts each sample's reads by nearest guide, and stores all the samples or none. */
export async function count(options: CountOptions): Promise<CountSummary> {
  const parameters = countParameters(options);
  if (options.samples.length === 0) throw new BandseqError('BAD_USAGE', 'give at least one sample');
  const samples = options.samples.map(({ name, reads, mates }): Sample => {
    const lanes = makeLanes(reads, mates);
    return { name: name ?? fileStem(lanes[0].reads), lanes, layouts: [] };
  });
  await laneBytes(samples.flatMap(({ lanes }) => lanes));
  await checkNewSamples(
    samples.map(({ name }) => name),
    options,
  );
  const threads = Math.min(threadCount(options), Math.ceil(memoryBudget(options) / THREAD_BYTES));
  return withRunner({ ...options, threads }, async (runner) => {
    const library = await loadLibrary(options);
    const { tables } = library;
    const tallies = samples.map(() => new SampleTally(library.guides.ids.length));
    const inputs = countInputs(samples, new Matcher(tables, 0), parameters, options);
    const lanes = samples.map((sample) => sample.lanes);
    const stamps = await inputStamps(laneFiles(lanes.flat()), options.split);
    const source = stamps && [stamps, lanes, options.interleaved];
    for await (const output of runner.run(stage, {
      setup: { ...parameters, tables },
      inputs,
      source,
      inputsPerProcess: BATCHES_PER_PROCESS,
    })) {
      tallies[output.sample].add(output);
      if (output.found) samples[output.sample].layouts.push(output.found);
    }
    return storeScreen(samples, tallies, library, parameters, options);
  });
}
