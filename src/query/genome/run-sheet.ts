// Chooses which samples of a sheet run side by side, and which have all the workers to themselves.
import { lstatSync } from 'node:fs';
import { laneBytes } from '../../formats/reads/lanes.js';
import { CORES_FED, fairShare } from '../../formats/reads/shared-files.js';
import type { QueryJob } from './job.js';
import type { SampleInput } from './map-reads.js';
import type { QuerySummary } from './options.js';
import { runSample } from './run-sample.js';
import { runSideBySide } from './side-by-side.js';

/** A sample with more bytes in its files would keep one core busy for minutes. */
const MAX_SAMPLE_BYTES = 2e9;
/** A sample's results are held in memory, at a few bytes a position. */
const MAX_GENOME_BASES = 32e6;
const PART_BYTES_PER_BASE = 4;
/** For each thread: the part that it fills, its file, and two files that wait their turn. */
const PARTS_PER_THREAD = 4;

/** The fewest samples that are worth running side by side; `Infinity` if none may. */
function leastSamples({ runner, options, parameters, memory, genome }: QueryJob): number {
  // A work folder keeps chunks, not samples; and matches make a part as large as the reads.
  if (options.workDir !== undefined || parameters.keepMatches || genome.end > MAX_GENOME_BASES)
    return Infinity;
  const { threads } = runner;
  if (threads === 0) return CORES_FED;
  const perThread = memory.records + PARTS_PER_THREAD * PART_BYTES_PER_BASE * genome.end;
  return threads > 1 && threads * perThread <= memory.unused ? threads : Infinity;
}

/** Whether each sample may run on one core: it is no pipe, and would not keep the others waiting. */
async function findSmall(samples: SampleInput[], cores: number): Promise<boolean[]> {
  const sizes: (number | undefined)[] = [];
  for (const { lanes, bam } of samples) {
    // A link may lead to another disk, to which alignments could not be moved.
    const isLink = bam && lstatSync(bam, { throwIfNoEntry: false })?.isSymbolicLink();
    sizes.push(isLink ? undefined : await laneBytes(lanes));
  }
  const total = sizes.reduce((sum: number, size = 0) => sum + size, 0);
  const most = Math.min(MAX_SAMPLE_BYTES, fairShare(total, cores));
  return sizes.map((size) => size !== undefined && size <= most);
}

/** Runs and stores the samples in order. The way that a sample runs never shows in its results. */
export async function runSheet(job: QueryJob, samples: SampleInput[]): Promise<QuerySummary[]> {
  const least = leastSamples(job);
  const isSmall = samples.length >= least ? await findSmall(samples, least) : [];
  const summaries: QuerySummary[] = [];
  while (summaries.length < samples.length) {
    const first = summaries.length;
    let count = 0;
    while (isSmall[first + count]) count++;
    if (count < least || job.shipsReads) {
      summaries.push(await runSample(job, samples[first]));
      continue;
    }
    // A last sample on its own would leave all threads but one idle.
    if (count % job.runner.threads === 1) count--;
    summaries.push(...(await runSideBySide(job, samples.slice(first, first + count))));
  }
  return summaries;
}
