import type { Transitions } from '../../../seq/coverage.js';
import { lowerBound } from '../../../seq/sorted.js';
import {
  type CoverageBlock,
  coverageBlocks,
} from '../../../storage/sqlite/genome/coverage-blocks.js';
import type { Region } from '../records/region.js';

function transitionsOf({ kernel, reference: { length } }: Region): Transitions {
  return kernel.withTemporaryMemory(() => {
    const [boundaries, depths] = [kernel.allocate(4 * length), kernel.allocate(4 * length)];
    const count = kernel.exports.listTransitions(boundaries, depths);
    return {
      boundaries: kernel.take(Uint32Array, boundaries, count),
      depths: kernel.take(Int32Array, depths, count),
    };
  });
}

/** The depth of aligned bases in a region, as blocks for each contig that it touches. */
export function readCoverage(region: Region): { contig: number; blocks: CoverageBlock[] }[] {
  const { genome, origin } = region;
  if (region.isBlank) return [];
  const transitions = transitionsOf(region);
  const firstFrom = (pos: number): number =>
    lowerBound(transitions.boundaries, Math.min(region.to, Math.max(region.from, pos)));
  const contigs = [];
  for (
    let contig = genome.contigAt(origin + region.from);
    genome.starts[contig] < origin + region.to;
    contig++
  ) {
    const start = genome.starts[contig] - origin;
    contigs.push({
      contig,
      blocks: coverageBlocks(
        transitions,
        firstFrom(start),
        firstFrom(genome.ends[contig] - origin + 1),
        -start,
      ),
    });
  }
  return contigs;
}
