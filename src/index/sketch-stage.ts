import type { Stage } from '../runtime/stage.js';
import { Genome, type GenomeData } from '../seq/genome.js';
import type { BandParameters } from './bands.js';
import { createSketcher } from './genome-index.js';
import { addGenomePostings, type GenomeShare } from './genome-postings.js';
import { PostingCollector } from './postings.js';

/** Makes the plain postings of a share of the genome: an array for each of the share's slices. */
export const stage: Stage<BandParameters, GenomeShare, Uint32Array[]> = {
  name: 'sketch',
  module: import.meta.url,
  start(parameters, { loaded }) {
    const genome = new Genome(loaded as GenomeData);
    const sketcher = createSketcher(parameters);
    const collector = new PostingCollector();
    return (share) => {
      addGenomePostings(genome, parameters, collector, share, sketcher);
      const { first, end } = share.slices;
      return Array.from({ length: end - first }, (_, i) => collector.take(first + i));
    };
  },
};
