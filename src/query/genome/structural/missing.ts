import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import type { Evidence, StructuralEvent } from './events.js';

const MIN_LENGTH = 20;
/** Coverage fades towards a contig's end over about an insert's length. */
const END_MARGIN = 1000;
/** The number of gaps in a sample that chance may be expected to leave. */
const CHANCE_GAPS = 0.01;

function unknownBases({ data }: Genome, from: number, to: number): number {
  let bases = 0;
  for (let run = lowerBound(data.runEnds, from + 1); data.runStarts[run] < to; run++) {
    bases += Math.min(to, data.runEnds[run]) - Math.max(from, data.runStarts[run]);
  }
  return bases;
}

/**
 * Stretches with no reads that are too long for chance, and that no deletion explains. One runs on
 * through a repeat inside it, whose reads come from the other copies.
 */
export function findMissingCoverage(
  genome: Genome,
  { uncovered, repeatOnly, meanDepth, longestInsert }: Evidence,
  readLength: number,
  deletions: StructuralEvent[],
): StructuralEvent[] {
  // A gap of g bases needs no read to start in g + readLength. Mates do not fall independently.
  const readsPerBase = meanDepth / readLength / (longestInsert > 0 ? 2 : 1);
  const least = Math.max(
    MIN_LENGTH,
    Math.log((readsPerBase * genome.length) / CHANCE_GAPS) / readsPerBase - readLength,
  );
  const events: StructuralEvent[] = [];
  for (const [contig, contigStart] of genome.starts.entries()) {
    const contigEnd = genome.ends[contig];
    for (const [spanFrom, spanTo] of repeatOnly.within(contigStart, contigEnd)) {
      const parts = uncovered.within(spanFrom, spanTo);
      if (!parts.some(([start, end]) => end - start >= least)) continue;
      const [from, to] = [parts[0][0], parts[parts.length - 1][1]];
      const unknown = unknownBases(genome, from, to);
      const atEnd = from === contigStart || to === contigEnd || unknown >= MIN_LENGTH;
      const whole = to - from === contigEnd - contigStart && unknown === 0;
      if (atEnd && !whole && to - from - unknown < END_MARGIN + least) continue;
      if (
        deletions.some(
          ({ boundaries: [start, end] }) =>
            start < to && end > from && from > start - least && to < end + least,
        )
      )
        continue;
      events.push({ kind: 'missing_coverage', boundaries: [from, to] });
    }
  }
  return events;
}
