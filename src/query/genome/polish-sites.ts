import type { QueryJob } from './job.js';
import type { MappedReads } from './map-batches.js';
import { stage } from './stages/polish-stage.js';
import type { LongEvidence } from './structural/long/find-events.js';
import { ReadIndex } from './structural/long/read-index.js';
import { findSites, versionsOf } from './structural/long/sites.js';

const BASES_PER_TASK = 250_000;
const TASKS_PER_PROCESS = 64;

function* tasksOf(sites: string[][]): Generator<string[][]> {
  for (let first = 0, end = 0; first < sites.length; first = end) {
    for (let bases = 0; end < sites.length && bases < BASES_PER_TASK; end++)
      bases += sites[end].length * sites[end][0].length;
    yield sites.slice(first, end);
  }
}

/** Finds where a sample's long reads leave the reference and come back, and what they have there. */
export async function polishSites(
  { genome, runner, parameters }: QueryJob,
  { signs, readType }: MappedReads,
): Promise<LongEvidence> {
  const isAssembly = readType === 'assembly';
  const index = new ReadIndex(genome, signs.reads, isAssembly);
  const sites = findSites(signs.reads, index);
  const consensuses: Uint8Array[] = [];
  if (sites.length > 0) {
    const outputs = runner.run(stage, {
      setup: { minAgreement: parameters.minAgreement, isAssembly },
      inputs: tasksOf(sites.map((site) => versionsOf(genome, site))),
      inputsPerProcess: TASKS_PER_PROCESS,
    });
    for await (const output of outputs) consensuses.push(...output);
  }
  return {
    index,
    sites: sites.map((site, i) => ({ ...site, consensus: consensuses[i] })),
    weight: 2 ** signs.leastRank,
  };
}
