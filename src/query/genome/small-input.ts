// An input that is small beside its index is read twice: first for its keys, and then to be mapped.
import { inputError, inputStamps } from '../../formats/input.js';
import { type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import { readAhead } from '../../formats/reads/read-ahead.js';
import type { Slice } from '../../index/packed-slice.js';
import { SLICES } from '../../index/postings.js';
import { KeyFilter, keyAdder } from '../../index/wanted-postings.js';
import { withRunner } from '../../runtime/start-runner.js';
import type { IndexName } from './stages/index-access.js';
import { stage } from './stages/pick-stage.js';

/** An index smaller than this loads in less time than it takes to start more threads. */
const LEAST_INDEX_BYTES = 100e6;
/** Gzipped reads of this share of the index's size take about as long to sketch as is saved. */
const MOST_INPUT_SHARE = 0.01;
/** The filter's size, as a share of the index's. A bit of it then stands for a few postings. */
const FILTER_SHARE = 0.01;
/** Each task opens its shards anew, and a shard of a human genome has about this many slices. */
const SLICES_PER_TASK = 4;

export interface PickedPostings {
  slices: Slice[];
  /** Throws if a file has changed since its keys were read, since new reads would lack postings. */
  checkInput(): Promise<void>;
}

/** Whether the lanes can be read twice, and that is quicker than loading postings of `indexBytes`. */
export async function isSmallInput(lanes: Lane[], indexBytes: number): Promise<boolean> {
  if (indexBytes < LEAST_INDEX_BYTES) return false;
  return ((await laneBytes(lanes)) ?? Infinity) <= MOST_INPUT_SHARE * indexBytes;
}

/** The postings that the lanes' reads could look up, so that they map as against the whole index. */
export async function pickPostings(
  lanes: Lane[],
  index: IndexName,
  indexBytes: number,
  options: { threads: number; interleaved?: boolean; spillFolder: string },
): Promise<PickedPostings> {
  const files = laneFiles(lanes);
  const stamps = await inputStamps(files);
  const wanted = KeyFilter.within(FILTER_SHARE * indexBytes);
  const want = keyAdder(index.parameters, wanted);
  const slices: Slice[] = [];
  // The job's own runner might skip these tasks as done, or send them to another process.
  await withRunner({ threads: options.threads }, async (runner) => {
    for await (const { fragments } of readAhead([lanes], {
      ...options,
      memory: 0,
      takesLongReads: true,
    }))
      want(fragments);
    const numbers = Array.from({ length: SLICES }, (_, number) => number);
    const inputs = Array.from({ length: SLICES / SLICES_PER_TASK }, () =>
      numbers.splice(0, SLICES_PER_TASK),
    );
    const resources = { loaded: wanted.bits };
    for await (const output of runner.run(stage, { setup: index, inputs, resources }))
      slices.push(...output);
  });
  const checkInput = async (): Promise<void> => {
    const now = await inputStamps(files);
    const changed = files.find((_, i) => now?.[i] !== stamps?.[i]);
    if (changed !== undefined)
      throw inputError(changed, 'changed while it was being read; run again once it is complete');
  };
  return { slices, checkInput };
}
