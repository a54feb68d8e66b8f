import type { Stage } from '../../../runtime/stage.js';
import { type CallInput, type CallSetup, RegionCaller } from './region-caller.js';
import { accessGenome } from './index-access.js';
import { countErrors, type ErrorCounts } from '../prepare/recalibration/observe.js';

export interface LearnSetup extends CallSetup {
  groups: number;
  columns: number;
}

/** The call stage as far as the variants, to count the mismatches that are not variants. */
export const stage: Stage<LearnSetup, CallInput, ErrorCounts> = {
  name: 'learn',
  module: import.meta.url,
  async start(setup, resources) {
    const caller = new RegionCaller(await accessGenome(setup.index, resources), setup);
    return caller.task((region, input) => {
      const { variants } = caller.vote(region, input.known);
      return countErrors(region, variants, input.known.sites, setup.groups, setup.columns);
    });
  },
};
