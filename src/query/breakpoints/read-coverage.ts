import { SECONDARY } from '../../formats/sam/sam-flags.js';
import { DELETION, MATCH } from '../../seq/cigar.js';
import { Coverage } from '../../seq/coverage.js';
import { lowerBound } from '../../seq/sorted.js';
import { type CoverageBlock, coverageBlocks } from '../../storage/genome/coverage-blocks.js';
import type { Region } from '../consensus/region.js';
import { BROKEN, DOUBTFUL } from '../consensus/sorted-reads.js';

function addReads(region: Region, coverage: Coverage): void {
  const { records, reads, starts } = region;
  for (let read = 0; read < reads.length; read++) {
    // A second place of a tied read is always doubtful.
    if (!(region.marks[read] & (BROKEN | DOUBTFUL))) {
      coverage.add(starts[read], region.ends[read]);
      continue;
    }
    const record = reads[read];
    if (records.flags(record) & SECONDARY && records.voteTo(record) === 0) continue;
    for (let i = 0, place = starts[read]; i < records.opCount(record); i++) {
      const op = records.op(record, i);
      if ((op & 15) === MATCH) coverage.add(place, place + (op >> 4));
      if ((op & 15) === MATCH || (op & 15) === DELETION) place += op >> 4;
    }
  }
}

/** The depth of aligned bases in a region, as blocks for each contig that it touches. */
export function readCoverage(region: Region): { contig: number; blocks: CoverageBlock[] }[] {
  const { reads, genome, origin } = region;
  const coverage = new Coverage(reads.length + (reads.length >> 3));
  addReads(region, coverage);
  const transitions = coverage.finish();
  const firstFrom = (place: number): number =>
    lowerBound(transitions.boundaries, Math.min(region.to, Math.max(region.from, place)));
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
