import type { Stage } from '../../../runtime/stage.js';
import { Polisher, type PolishRules } from '../structural/long/polish.js';

/** An input is the reads' versions of some sites, and the output is each site's consensus. */
export const stage: Stage<PolishRules, string[][], Uint8Array[]> = {
  name: 'polish',
  module: import.meta.url,
  start(rules) {
    const polisher = new Polisher(rules);
    return (sites) => sites.map((versions) => polisher.consensus(versions));
  },
};
