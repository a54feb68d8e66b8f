import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { Evidence, Findings } from './events.js';
import { piecesOf } from './gaps.js';

const MIN_LENGTH = 20;
/** Coverage fades towards a contig's end over about an insert's length. */
const END_MARGIN = 1000;
/** A short contig with no reads is a scrap of a draft, unless it is this share of the genome. */
const MIN_CONTIG_SHARE = 0.01;
/** The number of gaps in a sample that chance may be expected to leave. */
const CHANCE_GAPS = 0.01;
/** A long read in a divergent stretch is aligned only in parts, which count as reads this long. */
const LONGEST_READ = 1000;

function unknownBases({ data }: Genome, from: number, to: number): number {
  let bases = 0;
  for (let run = lowerBound(data.runEnds, from + 1); data.runStarts[run] < to; run++) {
    bases += Math.min(to, data.runEnds[run]) - Math.max(from, data.runStarts[run]);
  }
  return bases;
}

/** The shortest gap that chance would not leave. */
function leastGap({ genome, meanDepth, readLength, longestInsert }: Evidence): number {
  // A gap of g bases needs no read to start in g + readLength. Mates do not fall independently.
  const readsPerBase = meanDepth / readLength / (longestInsert > 0 ? 2 : 1);
  return Math.max(
    MIN_LENGTH,
    Math.log((readsPerBase * genome.length) / CHANCE_GAPS) / readsPerBase - readLength,
  );
}

/** Whether a gap is no more than reads fading towards a contig's end or a run of N. */
function isFading(genome: Genome, [from, to]: Stretch, least: number): boolean {
  const contig = genome.contigAt(from);
  const { length, circular } = genome.contigs[contig];
  const unknown = unknownBases(genome, from, to);
  const isWhole = to - from === length && unknown === 0;
  if (isWhole && length >= MIN_CONTIG_SHARE * genome.length) return false;
  const isAtEnd = !circular && (from === genome.starts[contig] || to === genome.ends[contig]);
  return (isAtEnd || unknown >= MIN_LENGTH) && to - from - unknown < END_MARGIN + least;
}

/**
 * Stretches with no reads that are too long for chance, and that no deletion explains. One runs on
 * through a repeat inside it, whose reads come from the other copies.
 */
export function unexplainedGaps({ evidence, events }: Findings): Stretch[] {
  const { genome, gaps, longestInsert } = evidence;
  const least = leastGap(evidence);
  // In a repeat beside a deletion, reads follow their mates to other copies.
  const margin = least + longestInsert;
  const explained = Stretches.of(
    events
      .flatMap(({ change }) => (change ? piecesOf(genome, change.from, change.to) : []))
      .map(([from, to]) => (from < to ? [from - margin, to + margin] : [from, to])),
  );
  return genome.contigs
    .flatMap((_, contig) => gaps.repeatOnly.within(genome.starts[contig], genome.ends[contig]))
    .map((span) => gaps.uncovered.within(...span))
    .filter((parts) => parts.some(([start, end]) => end - start >= least))
    .map((parts): Stretch => [parts[0][0], parts[parts.length - 1][1]])
    .filter((gap) => !isFading(genome, gap, least))
    .filter(([from, to]) => explained.basesWithin(from, to) < to - from);
}

/** Reports the gaps. In a divergent stretch a few reads align here and there, and it is still one. */
export function findMissingCoverage(findings: Findings): void {
  const { genome, readLength } = findings.evidence;
  const joined: Stretch[] = [];
  for (const [from, to] of unexplainedGaps(findings)) {
    const last = joined.at(-1);
    if (
      last &&
      from - last[1] < 2 * Math.min(readLength, LONGEST_READ) &&
      genome.contigAt(last[0]) === genome.contigAt(from)
    )
      last[1] = to;
    else joined.push([from, to]);
  }
  for (const boundaries of joined) findings.events.push({ kind: 'missing_coverage', boundaries });
}
