import type { Genome } from '../seq/genome.js';
import {
  ALL_SLICES,
  type BandParameters,
  MAX_SKETCH_LENGTH,
  Seeds,
  type SliceRange,
} from './bands.js';
import { createSketcher } from './genome-index.js';
import type { PostingCollector } from './postings.js';

/**
 * The postings, in some slices, of the stretches that start in [from, to). Each contig is cut into
 * the same stretches whatever the shares are.
 */
export interface GenomeShare {
  from: number;
  to: number;
  slices: SliceRange;
}

/** A posting's value is its anchor: position * 2 + strand. */
export function addGenomePostings(
  genome: Genome,
  parameters: BandParameters,
  postings: PostingCollector,
  share: GenomeShare = { from: 0, to: genome.end, slices: ALL_SLICES },
  sketcher = createSketcher(parameters),
): void {
  const { window } = parameters;
  const { starts, ends, contigs } = genome;
  const bases = new Uint8Array(MAX_SKETCH_LENGTH);
  const seeds = new Seeds();
  const step = MAX_SKETCH_LENGTH - window + 1;
  for (let contig = genome.contigAt(share.from); starts[contig] < share.to; contig++) {
    // A window starts at every base of a circle.
    const end = ends[contig] + (contigs[contig].circular ? window - 1 : 0);
    const skipped = Math.max(0, Math.ceil((share.from - starts[contig]) / step));
    for (
      let from = starts[contig] + skipped * step;
      from < share.to && from + window <= end;
      from += step
    ) {
      const to = Math.min(end, from + MAX_SKETCH_LENGTH);
      seeds.count = 0;
      genome.unpackAround(contig, from, to, bases);
      sketcher.sketchReference(bases, to - from, seeds, share.slices);
      addSeeds(genome, contig, from, seeds, postings);
    }
  }
}

function addSeeds(
  genome: Genome,
  contig: number,
  from: number,
  { keys, anchors, count }: Seeds,
  postings: PostingCollector,
): void {
  const end = genome.ends[contig];
  for (let i = 0; i < count; i++) {
    const position = from + (anchors[i] >> 1);
    const excess = position < end ? 0 : genome.excessTurns(contig, position);
    postings.add(keys[i], 2 * (from - excess) + anchors[i]);
  }
}
