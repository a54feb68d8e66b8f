import type { Stage } from '../../runtime/stage.js';
import { type CallInput, type CallSetup, RegionCaller } from '../consensus/region-caller.js';
import { countErrors, type ErrorCounts } from './observe.js';

export interface LearnSetup extends CallSetup {
  groups: number;
  columns: number;
}

/** The call stage as far as the variants, to count the mismatches that are not variants. */
export const stage: Stage<LearnSetup, CallInput, ErrorCounts> = {
  name: 'learn',
  module: import.meta.url,
  start(setup) {
    const caller = new RegionCaller(setup);
    return (input) => {
      const region = caller.prepare(input);
      return countErrors(
        region,
        caller.vote(region, input.known).variants,
        input.known.sites,
        setup.groups,
        setup.columns,
      );
    };
  },
};
