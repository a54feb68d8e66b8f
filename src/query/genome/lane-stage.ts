// The stage whose task is a whole lane, which a worker on another machine reads and maps itself.
import { laneBatches } from '../../formats/reads/lane-batches.js';
import type { Lane } from '../../formats/reads/lanes.js';
import { findUnseen, type Fingerprints, unseenError } from '../../formats/reads/shared-files.js';
import type { ReadGroup } from '../../formats/sam/sam-header.js';
import { LocalRunner } from '../../runtime/local-runner.js';
import type { Stage } from '../../runtime/stage.js';
import { loadOnWorker } from './job.js';
import { mapBatches, mapInputs, type MappingTotals, namesKept } from './map-batches.js';
import type { SharedQueryOptions } from './options.js';
import { ReadGroups } from './read-groups.js';
import { accessGenome } from './stages/index-access.js';
import type { MapSetup } from './stages/map-stage.js';

export interface LaneSetup {
  map: MapSetup;
  options: Pick<SharedQueryOptions, 'interleaved' | 'taskTimeout'>;
  /** The sample's name, its number of lanes, and the read groups that it was given. */
  sample: [name: string, lanes: number, given: ReadGroup[]];
}

/** The lane is neither SAM nor BAM, nor is any before it. So each is one read group. */
export interface LaneTask {
  lane: Lane;
  number: number;
  fingerprints: Fingerprints;
}

export interface MappedLane extends MappingTotals {
  ends: [end: number, reads: number][];
  group: ReadGroup;
}

export const stage: Stage<LaneSetup, LaneTask, MappedLane> = {
  name: 'lane',
  module: import.meta.url,
  runsJobs: true,
  async start({ map: setup, options, sample }, resources) {
    const genome = await accessGenome(setup.index, resources);
    const job = {
      ...(await loadOnWorker(setup.index, genome, resources)),
      runner: new LocalRunner({ ...options, threads: 1 }),
      genome,
    };
    const { interleaved } = options;
    return async ({ lane, number, fingerprints }) => {
      // This must be a failure: Spark may map a lost lane again elsewhere, and look only at its records.
      const unseen = await findUnseen(fingerprints);
      if (unseen !== undefined) throw unseenError(unseen);
      const groups = new ReadGroups(...sample);
      for (let earlier = 0; earlier < number; earlier++) groups.numberOf({ lane: earlier });
      const batches = laneBatches({
        lane,
        number,
        interleaved,
        names: namesKept(setup),
        takesLongReads: true,
      });
      const inputs = mapInputs(job, setup, groups, batches, () => lane.reads);
      const {
        ends,
        groups: own,
        ...totals
      } = await mapBatches(job, { setup, inputs }, resources.addRun);
      return { ...totals, ends: [...ends], group: own[number] };
    };
  },
};
