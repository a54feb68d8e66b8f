// On Spark, has each lane of a sample read and mapped by one worker.
import { isAlignmentFile, type Lane, laneBytes, laneFiles } from '../../formats/reads/lanes.js';
import {
  absoluteLane,
  CORES_FED,
  fairShare,
  fingerprintsOf,
  isUnseenError,
  unseenNotice,
} from '../../formats/reads/shared-files.js';
import type { Shuffle } from '../../runtime/runner.js';
import type { QueryJob } from './job.js';
import { type LaneSetup, type LaneTask, stage } from './lane-stage.js';
import { addTotals, type MappedReads, noReads } from './map-batches.js';
import { mapSetup, type SampleInput } from './map-reads.js';
import { addEndCounts } from './prepare/primers/read-ends.js';

/** A lane gets one core, so there must be enough lanes, and none that keeps the others waiting. */
export async function suitWorkers(lanes: Lane[]): Promise<boolean> {
  const total = await laneBytes(lanes);
  if (lanes.length < CORES_FED || total === undefined) return false;
  for (const lane of lanes) {
    if (((await laneBytes([lane])) ?? Infinity) > fairShare(total, CORES_FED)) return false;
    // Its read groups are known only at its end, and those of later lanes are numbered after them.
    if (await isAlignmentFile(lane.reads)) return false;
  }
  return true;
}

async function* tasksOf(lanes: Lane[]): AsyncGenerator<LaneTask> {
  for (const [number, lane] of lanes.map(absoluteLane).entries())
    yield { lane, number, fingerprints: await fingerprintsOf(laneFiles([lane])) };
}

/**
 * Returns nothing if a worker does not see its lane, or if the lanes seem to differ in read type.
 * `bins` may then hold some of the lanes.
 */
export async function mapLanes(
  job: QueryJob,
  input: SampleInput,
  bins: Shuffle,
): Promise<MappedReads | undefined> {
  const { name, lanes, groups } = input;
  const { interleaved, taskTimeout, onProgress, onNotice } = job.options;
  const setup: LaneSetup = {
    map: mapSetup(job, input),
    options: { interleaved, taskTimeout },
    sample: [name, lanes.length, groups.given],
  };
  const run = { setup, inputs: tasksOf(lanes), folders: [job.index.folder], into: bins };
  const totals = noReads();
  const report = (): void =>
    onProgress?.({ stage: stage.name, done: totals.groups.length, total: lanes.length });
  try {
    report();
    for await (const lane of job.runner.run(stage, run)) {
      // Only reading the lanes in turn tells whether that is an error.
      if (totals.groups.length > 0 && lane.readType !== totals.readType) break;
      addTotals(totals, lane);
      addEndCounts(totals.ends, lane.ends);
      totals.groups.push(lane.group);
      report();
    }
    if (totals.groups.length === lanes.length) return totals;
  } catch (error) {
    if (!isUnseenError(error)) throw error;
    onNotice?.(unseenNotice(error));
  }
  job.shipsReads = true;
  return undefined;
}
