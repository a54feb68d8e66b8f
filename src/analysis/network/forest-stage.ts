import type { Stage } from '../../runtime/stage.js';
import { Forest, type ForestParameters } from './forest.js';
import type { RankedRegulators } from './regulators.js';

interface ForestSetup extends ForestParameters {
  regulators: RankedRegulators;
}

/** One target gene, with its values at unit variance and its own seed. */
export interface Target {
  gene: number;
  values: Float64Array;
  seed: number;
}

/** The output is each regulator's weight. */
export const stage: Stage<ForestSetup, Target, Float64Array> = {
  name: 'forest',
  module: import.meta.url,
  start(setup) {
    const forest = new Forest(setup.regulators, setup);
    return ({ gene, values, seed }) => forest.fit(gene, values, seed);
  },
};
