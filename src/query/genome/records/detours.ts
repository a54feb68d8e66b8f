// Where a long read leaves the reference, and comes back to it nearby.
import type { Genome } from '../../../seq/genome.js';
import { ACCURATE_SCORES } from '../../../seq/long-scores.js';
import {
  distanceAlong,
  isGap,
  positionsOf,
  readBasesOf,
  type ReadPart,
  sliceAlignment,
} from './long-alignment.js';

/** A part is known to lie where it is from this mapping quality up. */
export const PLACED_MAPQ = 10;
/** A read that is aligned for this many bases past a place has surely crossed it. */
export const CROSSING = 50;
/** A part shorter than this is in some reads and not in others, so it is an anchor only for want of another. */
export const FIRM_ANCHOR = 200;
/** A detour has at most this many bases, and one through other parts skips at most this many. */
const MAX_DETOUR = 100_000;

/** Two parts of a read, its anchors, that lie in order on one strand. */
export interface Detour {
  /** The anchors, by their number in the read. */
  first: number;
  last: number;
  /** The positions between them; negative if they overlap. */
  lost: number;
}

function lengthOf({ start, end }: ReadPart): number {
  return end - start;
}

/** The positions that a read skips from one part to a later one, if each reaches past the other. */
function lostBetween(genome: Genome, first: ReadPart, last: ReadPart): number | undefined {
  if (first.contig !== last.contig || first.strand !== last.strand) return undefined;
  const [left, right] = first.strand ? [last, first] : [first, last];
  const lost = distanceAlong(genome, first.contig, left.end, right.start);
  if (lost >= 0 || Math.min(lengthOf(left), lengthOf(right)) + lost >= CROSSING) return lost;
  const { circular, length } = genome.contigs[first.contig];
  return circular ? lost + length : undefined;
}

/** The parts between a detour's anchors: those that lie in the stretch that it skips, and the others. */
export function middleParts(
  genome: Genome,
  parts: ReadPart[],
  { first, last, lost }: Detour,
): { inPlace: ReadPart[]; copies: ReadPart[] } {
  const { contig, end } = parts[parts[first].strand ? last : first];
  const isInPlace = (part: ReadPart): boolean =>
    part.contig === contig &&
    Math.abs(distanceAlong(genome, contig, end + lost / 2, (part.start + part.end) / 2)) < lost / 2;
  const middle = parts.slice(first + 1, last);
  return { inPlace: middle.filter(isInPlace), copies: middle.filter((part) => !isInPlace(part)) };
}

/** The detour from a part that skips the least. */
function detourFrom(genome: Genome, parts: ReadPart[], first: number): Detour | undefined {
  let best: Detour | undefined;
  for (let last = first + 1; last < parts.length; last++) {
    if (parts[last].from - parts[first].to > MAX_DETOUR) break;
    const lost = lostBetween(genome, parts[first], parts[last]);
    if (lost === undefined || parts[last].mapq < PLACED_MAPQ) continue;
    if (last > first + 1 && lost > MAX_DETOUR) continue;
    const isFirm = ({ last }: Detour): boolean => lengthOf(parts[last]) >= FIRM_ANCHOR;
    const detour = { first, last, lost };
    if (!best || (isFirm(detour) === isFirm(best) ? lost < best.lost : isFirm(detour)))
      best = detour;
    if (isFirm(best) && best.lost <= CROSSING) break;
  }
  return best;
}

function isInversion(genome: Genome, parts: ReadPart[], detour: Detour): boolean {
  const inverted = middleParts(genome, parts, detour)
    .inPlace.filter(({ strand }) => strand !== parts[detour.first].strand)
    .reduce((sum, part) => sum + lengthOf(part), 0);
  return inverted > Math.max(0, detour.lost / 2);
}

/** A read's detours, in its own order. They do not overlap, and an inversion is none. */
export function findDetours(genome: Genome, parts: ReadPart[]): Detour[] {
  const detours: Detour[] = [];
  for (let first = 0; first < parts.length - 1;) {
    const detour = parts[first].mapq >= PLACED_MAPQ ? detourFrom(genome, parts, first) : undefined;
    if (detour && !isInversion(genome, parts, detour)) {
      detours.push(detour);
      first = detour.last;
    } else first++;
  }
  return detours;
}

/** A part as its last so many positions, which are unplaced, and the rest. */
function withoutTail(part: ReadPart, positions: number): ReadPart[] {
  const { ops, strand, from, to } = part;
  let bases = 0;
  for (let i = ops.length - 1; positions > 0; i--) {
    bases += isGap(ops[i]) ? readBasesOf(ops[i]) : Math.min(positions, readBasesOf(ops[i]));
    positions -= positionsOf(ops[i]);
  }
  const border = strand ? from + bases : to - bases;
  return [
    [from, border],
    [border, to],
  ].flatMap(([start, end], i) => {
    const slice = sliceAlignment(part, start, end, ACCURATE_SCORES);
    return slice ? { ...slice, mapq: i === strand ? part.mapq : 0 } : [];
  });
}

/**
 * A read's parts as they vote. Inserted bases say nothing of the place that they are a copy of, so they
 * get a mapping quality of 0: those between two anchors, and the first copy where the anchors overlap.
 */
export function votingParts(genome: Genome, parts: ReadPart[]): ReadPart[] {
  const changed = new Map<ReadPart, ReadPart[]>();
  for (const detour of findDetours(genome, parts)) {
    for (const copy of middleParts(genome, parts, detour).copies)
      changed.set(copy, [{ ...copy, mapq: 0 }]);
    const left = parts[parts[detour.first].strand ? detour.last : detour.first];
    if (detour.lost < 0) changed.set(left, withoutTail(left, -detour.lost));
  }
  return parts.flatMap((part) => changed.get(part) ?? part);
}
