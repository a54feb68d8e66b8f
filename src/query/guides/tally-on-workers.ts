// On Spark, has each sample of a screen read and counted by one worker.
import { type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import {
  absoluteLane,
  absolutePath,
  CORES_FED,
  fingerprintsOf,
  unseenError,
  unseenNotice,
} from '../../formats/reads/shared-files.js';
import type { StageRunner } from '../../runtime/runner.js';
import { Losses } from './losses.js';
import type { CountOptions, CountParameters } from './options.js';
import { type CountedSample, type SampleTask, stage } from './sample-stage.js';
import type { SampleFiles } from './samples.js';
import type { CountingLibrary, TalliedSample } from './tally-reads.js';

async function* tasksOf(runs: Lane[][]): AsyncGenerator<SampleTask> {
  for (const run of runs) {
    const lanes = run.map(absoluteLane);
    yield { lanes, fingerprints: await fingerprintsOf(laneFiles(lanes)) };
  }
}

function talliedSample(name: string, lanes: Lane[], counted: CountedSample): TalliedSample {
  const { reads, recombined, results } = counted;
  const losses = new Losses();
  losses.inVector = counted.inVector;
  for (const tie of counted.ties) losses.ties.set(...tie);
  // Layouts are stored, so they must name the files as the user did.
  const given = new Map(laneFiles(lanes).map((path) => [absolutePath(path), path]));
  const layouts = counted.layouts.map((each) => ({
    ...each,
    file: given.get(each.file) ?? each.file,
  }));
  return { name, lanes, layouts, tally: { reads, recombined, losses, finish: () => results } };
}

/** Returns the leading samples whose files the workers could read; none if that would gain nothing. */
export async function tallyOnWorkers(
  runner: StageRunner,
  { names, runs, barcodes }: SampleFiles,
  library: CountingLibrary,
  parameters: CountParameters,
  options: CountOptions,
): Promise<TalliedSample[]> {
  if (options.spark === undefined || barcodes || runs.length < CORES_FED) return [];
  if ((await laneBytes(runs.flat())) === undefined) return [];
  const { interleaved, taskTimeout, onProgress, onNotice } = options;
  const setup = {
    library,
    parameters,
    options: { library: options.library, interleaved, taskTimeout },
  };
  const samples: TalliedSample[] = [];
  for await (const output of runner.run(stage, { setup, inputs: tasksOf(runs) })) {
    if ('unseen' in output) {
      onNotice?.(unseenNotice(unseenError(output.unseen)));
      break;
    }
    samples.push(talliedSample(names[samples.length], runs[samples.length], output));
    onProgress?.({ stage: stage.name, done: samples.length, total: runs.length });
  }
  return samples;
}
