import { messagesOf, type Warning } from '../../error.js';
import { laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import { memoryBudget, threadCount } from '../../runtime/options.js';
import type { StageRunner } from '../../runtime/runner.js';
import { withRunner } from '../../runtime/start-runner.js';
import { type ScreenResults, storeCounts } from '../../storage/sqlite/screen/guide-counts.js';
import {
  checkNewSamples,
  type Provenance,
  setSampleTotals,
  storeSamples,
} from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { randomMatchChance } from './chance.js';
import {
  constructWarnings,
  randomConstructChance,
  recombinationRate,
} from './constructs/construct-qc.js';
import { falseMatchShare } from './false-matches.js';
import { type LoadedLibrary, loadLibrary } from './library.js';
import {
  type CountOptions,
  type CountParameters,
  countParameters,
  type CountSummary,
} from './options.js';
import { findSampleFiles, type SampleFiles } from './samples.js';
import { tallyOnWorkers } from './tally-on-workers.js';
import { type Tallied, type TalliedSample, tallyReads, THREAD_BYTES } from './tally-reads.js';
import { countWarnings } from './warnings.js';

const EMPTY_SAMPLE: Warning = {
  code: 'empty_sample',
  message: 'no read has its barcode; check the table of barcodes',
};

function resultsOf(
  { layouts, tally }: TalliedSample,
  library: LoadedLibrary,
  parameters: CountParameters,
): ScreenResults {
  const { guides, tables, constructs } = library;
  const chance = constructs
    ? randomConstructChance(constructs, parameters.maxDistance, layouts)
    : randomMatchChance(tables, parameters.maxDistance, { ...layouts[0], mate: 0 });
  const results = { ...tally.finish(), library: guides, layouts };
  const { qc, counts } = results;
  qc.randomMatch = chance;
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

/** Workers on other machines read as many samples as they can, and this machine reads the rest. */
async function tallySamples(
  runner: StageRunner,
  files: SampleFiles,
  { guides, tables, constructs }: LoadedLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<Tallied> {
  const library = { tables, constructs, guideCount: guides.ids.length };
  const first = await tallyOnWorkers(runner, files, library, parameters, options);
  if (first.length === files.names.length) return { samples: first, warnings: files.warnings };
  const left = {
    ...files,
    names: files.names.slice(first.length),
    runs: files.runs.slice(first.length),
  };
  const rest = await tallyReads(runner, left, library, parameters, options);
  return { ...rest, samples: [...first, ...rest.samples] };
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
    const tallied = await tallySamples(runner, files, library, parameters, options);
    return storeScreen(tallied, library, parameters, options);
  });
}
