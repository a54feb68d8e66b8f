import { join } from 'node:path';
import { BandseqError, messagesOf, type Warning } from '../../error.js';
import { fileStem } from '../../formats/input.js';
import { laneBytes, laneFiles, makeLanes, sheetLanes } from '../../formats/reads/lanes.js';
import { withRunner } from '../../runtime/start-runner.js';
import { readManifest } from '../../storage/level/manifest.js';
import { checkNewSamples } from '../../storage/sqlite/samples.js';
import { checkAlignmentPath } from './bam/file.js';
import { matesError } from './find-read-type.js';
import { loadJob } from './job.js';
import type { SampleInput } from './map-reads.js';
import { planMemory } from './memory-plan.js';
import {
  type QueryOptions,
  queryParameters,
  type QuerySummary,
  type SharedQueryOptions,
  type SheetOptions,
} from './options.js';
import { ReadGroups } from './read-groups.js';
import { runSample } from './run-sample.js';

/** Checks all the samples before any work, and then runs them on one loaded index. */
async function runSamples(
  samples: SampleInput[],
  options: SharedQueryOptions,
): Promise<QuerySummary[]> {
  const parameters = queryParameters(options);
  const { readType = 'short' } = parameters;
  for (const { lanes, bam } of samples) {
    await laneBytes(lanes);
    const paired = lanes.find(({ mates }) => mates !== undefined || options.interleaved);
    if (paired && readType !== 'short') throw matesError(readType, paired.reads);
    if (bam !== undefined)
      checkAlignmentPath(bam, options.force ?? false, [...laneFiles(lanes), options.db ?? '']);
  }
  const memory = planMemory(readManifest(options.index), options);
  return withRunner({ ...options, threads: memory.threads }, async (runner) => {
    await checkNewSamples(
      samples.map(({ name }) => name),
      options,
    );
    const start = { runner, options, parameters, memory };
    const [first] = samples;
    if (samples.length === 1) return [await runSample(await loadJob(start, first.lanes), first)];
    return (await import('./run-sheet.js')).runSheet(await loadJob(start), samples);
  });
}

/** Maps a sample's reads, votes on each position, and stores the results. */
export async function query(options: QueryOptions): Promise<QuerySummary> {
  const lanes = makeLanes(options.reads, options.mates);
  const name = options.sample ?? fileStem(lanes[0].reads);
  const groups = new ReadGroups(name, lanes.length, options.readGroups);
  return (await runSamples([{ name, lanes, groups, bam: options.bam }], options))[0];
}

/** Runs each sample of a sheet. Each is stored as it ends, and stays if a later one fails. */
export async function querySheet(options: SheetOptions): Promise<QuerySummary[]> {
  const { readSampleSheet } = await import('../../formats/sample-sheet.js');
  const warnings: Warning[] = [];
  const samples = (await readSampleSheet(options.sampleSheet, warnings)).map(
    ({ sample: name, reads, mates, readGroups }): SampleInput => {
      const lanes = sheetLanes({ reads, mates });
      if (options.bam !== undefined && /[/\\]/.test(name))
        throw new BandseqError(
          'BAD_INPUT',
          `${options.sampleSheet}: sample "${name}" cannot name a BAM file`,
        );
      return {
        name,
        lanes,
        groups: new ReadGroups(name, lanes.length, readGroups),
        bam: options.bam && join(options.bam, `${name}.bam`),
        warnings,
      };
    },
  );
  const summaries = await runSamples(samples, options);
  // Every sample stores the sheet's warnings, but the user need hear them only once.
  summaries[0].warnings.unshift(...messagesOf(warnings));
  return summaries;
}
