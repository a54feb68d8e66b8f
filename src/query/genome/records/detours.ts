// Where a long read leaves the reference, and comes back to it nearby.
import type { Genome } from '../../../seq/genome.js';
import { ACCURATE_SCORES } from '../../../seq/long-scores.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import {
  alignmentWithin,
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
/** A gap this long counts as a split, as the same change may split another read. */
export const MIN_GAP = 30;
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

/** Detours are sought among these pieces. */
export function splitAtGaps(part: ReadPart): ReadPart[] {
  const { ops, mapq } = part;
  const isLarge = (op: number): boolean => op >>> 4 >= MIN_GAP && isGap(op);
  if (!ops.some(isLarge)) return [part];
  const pieces: ReadPart[] = [];
  const skipped = { bases: 0, positions: 0 };
  for (let first = 0, end = 0; end <= ops.length; end++) {
    if (end < ops.length && !isLarge(ops[end])) continue;
    const piece = alignmentWithin(part, ops.subarray(first, end), skipped, ACCURATE_SCORES);
    if (!piece.ops.every(isGap)) pieces.push({ ...piece, mapq });
    skipped.bases += piece.to - piece.from + readBasesOf(ops[end] ?? 0);
    skipped.positions += piece.end - piece.start + positionsOf(ops[end] ?? 0);
    first = end + 1;
  }
  return part.strand ? pieces.reverse() : pieces;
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

/** The read's bases on a part's last so many positions. */
function tailOf({ ops, strand, from, to }: ReadPart, positions: number): Stretch {
  let bases = 0;
  for (let i = ops.length - 1; positions > 0; i--) {
    bases += isGap(ops[i]) ? readBasesOf(ops[i]) : Math.min(positions, readBasesOf(ops[i]));
    positions -= positionsOf(ops[i]);
  }
  return strand ? [from, from + bases] : [to - bases, to];
}

/**
 * A read's parts as they vote. Inserted bases say nothing of the place that they are a copy of, so they
 * get a mapping quality of 0: those between two anchors, and the first copy where the anchors overlap.
 */
export function votingParts(genome: Genome, parts: ReadPart[]): ReadPart[] {
  const pieces = parts.flatMap(splitAtGaps);
  const inserted = findDetours(genome, pieces).flatMap((detour) => {
    const { first, last, lost } = detour;
    const copies = middleParts(genome, pieces, detour).copies.map(({ from, to }): Stretch => [
      from,
      to,
    ]);
    return lost < 0
      ? [...copies, tailOf(pieces[pieces[first].strand ? last : first], -lost)]
      : copies;
  });
  if (inserted.length === 0) return parts;
  const muted = Stretches.of(inserted);
  return parts.flatMap((part) => {
    const slices = (stretches: Stretch[], mapq: number): ReadPart[] =>
      stretches.flatMap(([from, to]) => {
        const slice = sliceAlignment(part, from, to, ACCURATE_SCORES);
        return slice ? { ...slice, mapq } : [];
      });
    return [
      ...slices(muted.gapsWithin(part.from, part.to), part.mapq),
      ...slices(muted.within(part.from, part.to), 0),
    ];
  });
}
