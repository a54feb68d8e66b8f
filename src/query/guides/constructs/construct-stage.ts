import type { Fragments } from '../../../formats/reads/fragments.js';
import type { Stage } from '../../../runtime/stage.js';
import type { FileLayout } from '../options.js';
import type { Outcomes } from '../tally.js';
import { ConstructMatcher } from './construct-matcher.js';
import { type ConstructLibrary, Designs } from './designs.js';
import type { Slots } from './slots.js';

export interface ConstructSetup {
  constructs: ConstructLibrary;
  maxDistance: number;
}

export interface ConstructInput {
  sample: number;
  fragments: Fragments;
  arrangements: Slots[];
  /** Empty unless the arrangements are new. It is copied to the output for a run that resumes. */
  found: FileLayout[];
}

export type ConstructOutput = Outcomes & Pick<ConstructInput, 'sample' | 'found'>;

export const stage: Stage<ConstructSetup, ConstructInput, ConstructOutput> = {
  name: 'count',
  module: import.meta.url,
  start({ constructs, maxDistance }) {
    const matcher = new ConstructMatcher(new Designs(constructs), maxDistance);
    return ({ sample, found, fragments, arrangements }) => ({
      sample,
      found,
      ...matcher.match(fragments, arrangements),
    });
  },
};
