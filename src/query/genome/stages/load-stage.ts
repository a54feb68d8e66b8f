// Loads a large index on several threads, each checking its pages and copying them to shared memory.
import type { Slice } from '../../../index/packed-slice.js';
import { SLICES } from '../../../index/postings.js';
import {
  allocateSlices,
  loadPostings,
  loadSlices,
  residentBytes,
  SLICES_AT_ONCE,
} from '../../../index/stored-postings.js';
import { withRunner } from '../../../runtime/start-runner.js';
import type { Stage } from '../../../runtime/stage.js';
import type { IndexReader } from '../../../storage/level/index-reader.js';
import { type IndexName, openIndex, using } from './index-access.js';

/** A thread repays its start by loading this much. */
const BYTES_PER_THREAD = 100e6;

/** An input is the number of a slice, and the output is the same once it and the next few are loaded. */
export const stage: Stage<IndexName, number, number> = {
  name: 'load',
  module: import.meta.url,
  start(index, resources) {
    const reader = openIndex(index, resources);
    const prepare = async ([first]: number[]): Promise<number> => {
      await using(reader, () => loadSlices(reader, resources.loaded as Slice[], first));
      return 1;
    };
    return Object.assign((first: number) => first, { prepare });
  },
};

export async function loadPostingsOnThreads(
  reader: IndexReader<unknown>,
  index: IndexName,
  most: number,
  bytesPerThread = BYTES_PER_THREAD,
): Promise<Slice[]> {
  const threads = Math.min(most, Math.floor(residentBytes(reader.manifest) / bytesPerThread));
  if (threads < 2) return loadPostings(reader);
  const slices = allocateSlices(reader.manifest);
  const inputs = Array.from({ length: SLICES / SLICES_AT_ONCE }, (_, i) => i * SLICES_AT_ONCE);
  // The job's own runner might skip these tasks as done, or send them to another process.
  await withRunner({ threads }, async (runner) => {
    const loads = runner.run(stage, { setup: index, inputs, resources: { loaded: slices } });
    while (!(await loads.next()).done);
  });
  return slices;
}
