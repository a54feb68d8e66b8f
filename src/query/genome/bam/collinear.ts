// The mapper cuts a long read at every large gap. What is shown or stored of it may join such parts again.
import type { Genome } from '../../../seq/genome.js';
import { distanceAlong, type ReadPart } from '../records/long-alignment.js';

/** Between two parts on one strand of a contig, in the reference's order. */
export interface Gap {
  left: ReadPart;
  right: ReadPart;
  /** Of the read, and of the reference. `positions` is negative if the parts overlap there. */
  bases: number;
  positions: number;
}

export interface JoiningRule {
  /** No gap of more bases is looked at. */
  maxBases: number;
  joins(gap: Gap): boolean;
}

function gapBetween(genome: Genome, first: ReadPart, second: ReadPart): Gap | undefined {
  if (first.contig !== second.contig || first.strand !== second.strand) return undefined;
  const [left, right] = first.strand ? [second, first] : [first, second];
  const positions = distanceAlong(genome, first.contig, left.end, right.start);
  return { left, right, bases: second.from - first.to, positions };
}

/**
 * Groups a read's parts into runs whose gaps the rule joins. A part that lies within such a gap is left
 * out. Each run is in the reference's order, and on a circle has its parts moved to follow each other.
 */
export function collinearRuns(genome: Genome, parts: ReadPart[], rule: JoiningRule): ReadPart[][] {
  const runs: ReadPart[][] = [];
  for (let last = 0; last < parts.length; last++) {
    const run = [parts[last]];
    for (let i = last + 1; parts[i]?.from - parts[last].to <= rule.maxBases; i++) {
      const gap = gapBetween(genome, run[run.length - 1], parts[i]);
      if (!gap || !rule.joins(gap)) continue;
      const { start, end, strand } = parts[i];
      const shift = (gap.left.end + gap.positions - gap.right.start) * (strand ? -1 : 1);
      run.push({ ...parts[i], start: start + shift, end: end + shift });
      last = i;
    }
    runs.push(run[0].strand ? run.reverse() : run);
  }
  return runs;
}

/** For each turn of a circle that positions [start, end) touch: how far it lies from the contig itself. */
export function turnsUnder(genome: Genome, contig: number, start: number, end: number): number[] {
  const [first, last] = [genome.excessTurns(contig, start), genome.excessTurns(contig, end - 1)];
  const { length } = genome.contigs[contig];
  return Array.from({ length: (last - first) / length + 1 }, (_, turn) => first + turn * length);
}
