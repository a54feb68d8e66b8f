// The stage whose task is a whole sample of a screen, which a worker on another machine reads itself.
import { join } from 'node:path';
import type { Lane } from '../../formats/reads/lanes.js';
import { findUnseen, type Fingerprints } from '../../formats/reads/shared-files.js';
import { LocalRunner } from '../../runtime/local-runner.js';
import type { Stage } from '../../runtime/stage.js';
import { executorFolder } from '../../system/scratch.js';
import type { Losses } from './losses.js';
import type { CountOptions, CountParameters, FileLayout } from './options.js';
import { type CountingLibrary, tallyReads } from './tally-reads.js';
import type { SampleTally } from './tally.js';

export interface SampleSetup {
  library: CountingLibrary;
  parameters: CountParameters;
  options: Pick<CountOptions, 'library' | 'interleaved' | 'taskTimeout'>;
}

export interface SampleTask {
  lanes: Lane[];
  fingerprints: Fingerprints;
}

/** A finished tally as plain data. */
export interface CountedSample extends Pick<SampleTally, 'reads' | 'recombined'> {
  layouts: FileLayout[];
  inVector: number;
  ties: Parameters<Losses['ties']['set']>[];
  results: ReturnType<SampleTally['finish']>;
}

export const stage: Stage<SampleSetup, SampleTask, CountedSample | { unseen: string }> = {
  name: 'sample',
  module: import.meta.url,
  runsJobs: true,
  start({ library, parameters, options }) {
    const runner = new LocalRunner({ ...options, threads: 1 });
    // A job spills beside its database.
    const own = { ...options, db: join(executorFolder(), 'part') };
    return async ({ lanes, fingerprints }) => {
      const unseen = await findUnseen(fingerprints);
      if (unseen !== undefined) return { unseen };
      const files = { names: [''], runs: [lanes], warnings: [] };
      const [{ layouts, tally }] = (await tallyReads(runner, files, library, parameters, own))
        .samples;
      const { reads, recombined, losses } = tally;
      const [inVector, ties] = [losses.inVector, [...losses.ties]];
      return { layouts, reads, recombined, inVector, ties, results: tally.finish() };
    };
  },
};
