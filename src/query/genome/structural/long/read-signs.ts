// What one long read, or one contig, shows of large changes.
import { KNOWN, LETTER_OF_BASE, reverseComplement } from '../../../../seq/bases.js';
import type { Genome } from '../../../../seq/genome.js';
import { ACCURATE_SCORES } from '../../../../seq/long-scores.js';
import { avalanche } from '../../../../seq/murmur.js';
import {
  CROSSING,
  type Detour,
  findDetours,
  FIRM_ANCHOR,
  middleParts,
  PLACED_MAPQ,
  splitAtGaps,
} from '../../records/detours.js';
import {
  distanceAlong,
  isGap,
  ownBases,
  type PlacedRead,
  positionsOf,
  readBasesOf,
  type ReadPart,
  sliceAlignment,
} from '../../records/long-alignment.js';
import type { Source } from '../events.js';
import type { End } from '../pairs.js';

/** A detour keeps this much of each anchor, so that all reads of one change can be cut alike. */
const FLANK = 300;
/** Adapters and barcodes are shorter than this. */
const MIN_CLIP = 200;
/** A read that turns back on itself within this many positions is one molecule's two strands. */
const FOLD_BACK = 500;
/** So many unknown bases in a row are a scaffold's gap. */
export const SCAFFOLD_GAP = 10;

/** Where a read leaves a well placed part, and where it goes on if that is well placed too. */
export interface Departure extends End {
  mate?: End;
  /** It is an end of a passage. */
  isSpanned?: boolean;
}

/** A stretch aligned without gaps: its first position, its offset in `letters`, and its length. */
export type Block = [position: number, offset: number, length: number];

/** One read's detour, on the reference's strand. On a circle, its positions may lie past the ends. */
export interface Passage {
  contig: number;
  /** Where the left anchor ends and the right one starts. */
  from: number;
  to: number;
  /** The read's bases between the anchors. */
  inserted: number;
  /** Those, and the anchors' near ends. */
  letters: string;
  left: Block[];
  right: Block[];
  source?: Source;
  /** False if an anchor is short. Longer reads may then show this change as one with its neighbour. */
  isFirm: boolean;
}

export interface ReadSigns {
  /** Half the reads have a rank of at least 1, a quarter of at least 2, and so on. */
  rank: number;
  /** The start and the end of each well placed stretch that has no large gap. */
  spans: number[];
  departures: Departure[];
  passages: Passage[];
}

/** A part's blocks within positions [from, to), if it starts at `position` and at `offset`. */
function blocksOf(
  { ops }: ReadPart,
  [position, offset]: [number, number],
  from: number,
  to: number,
): Block[] {
  const blocks: Block[] = [];
  for (let i = 0; i < ops.length && position < to; i++) {
    const [start, end] = [Math.max(from, position), Math.min(to, position + (ops[i] >>> 4))];
    if (!isGap(ops[i]) && start < end) {
      if (blocks.length > 0 && !isGap(ops[i - 1])) blocks[blocks.length - 1][2] += end - start;
      else blocks.push([start, offset + start - position, end - start]);
    }
    position += positionsOf(ops[i]);
    offset += readBasesOf(ops[i]);
  }
  return blocks;
}

/** The stretch of which nearly all of a detour's bases are a copy. */
function sourceOf(genome: Genome, parts: ReadPart[], detour: Detour): Source | undefined {
  const [first, last] = [parts[detour.first], parts[detour.last]];
  const copy = middleParts(genome, parts, detour).copies.find(
    ({ from, to }) => to - from >= 0.9 * (last.from - first.to),
  );
  if (!copy) return undefined;
  const turns = genome.excessTurns(copy.contig, copy.start);
  const [from, to] = [copy.start - turns, copy.end - turns];
  const strand = copy.strand === first.strand ? '+' : '-';
  return to <= genome.ends[copy.contig] ? { from, to, strand } : undefined;
}

/** A string that is built a letter at a time takes some 30 bytes for each. */
function flatLetters(bases: Uint8Array): string {
  const text = Buffer.allocUnsafe(bases.length);
  for (let i = 0; i < bases.length; i++) text[i] = LETTER_OF_BASE[bases[i]];
  return text.toString('latin1');
}

function passageOf(genome: Genome, bases: Uint8Array, parts: ReadPart[], detour: Detour): Passage {
  const [first, last] = [parts[detour.first], parts[detour.last]];
  const { contig, strand } = first;
  const [leftPart, rightPart] = strand ? [last, first] : [first, last];
  const from = leftPart.end - genome.excessTurns(contig, leftPart.end - 1);
  const to = from + detour.lost;
  // Offsets count from the left anchor's start at first.
  const start = from - (leftPart.end - leftPart.start);
  const inserted = last.from - first.to;
  const left = blocksOf(leftPart, [start, 0], Math.min(from, to) - FLANK, from);
  const right = blocksOf(rightPart, [to, leftPart.to - leftPart.from + inserted], to, to + FLANK);
  const [head, tail] = [left[0][1], right[right.length - 1][1] + right[right.length - 1][2]];
  for (const block of [...left, ...right]) block[1] -= head;
  const letters = flatLetters(
    strand
      ? reverseComplement(bases.subarray(last.to - tail, last.to - head))
      : bases.subarray(first.from + head, first.from + tail),
  );
  const source = sourceOf(genome, parts, detour);
  const isFirm = [first, last].every((part) => part.end - part.start >= FIRM_ANCHOR);
  return { contig, from, to, inserted, letters, left, right, source, isFirm };
}

/** The end of a part at which the read leaves it (`onward` 1) or enters it (-1). */
function endOf(genome: Genome, { contig, strand, start, end }: ReadPart, onward: 1 | -1): End {
  return onward > 0 === !strand
    ? { boundary: end - genome.excessTurns(contig, end - 1), side: 1 }
    : { boundary: start - genome.excessTurns(contig, start), side: -1 };
}

/** Whether the reference itself stops there: at a linear contig's end, or at a run of N. */
function isDeadEnd(genome: Genome, { boundary, side }: End): boolean {
  const contig = genome.contigAt(side > 0 ? boundary - 1 : boundary);
  const from = side > 0 ? boundary : boundary - CROSSING;
  const ahead = genome.unpackAround(contig, from, from + CROSSING);
  return hasUnknownRun(ahead);
}

function hasUnknownRun(bases: Uint8Array): boolean {
  let run = 0;
  return bases.some((base) => (run = base < KNOWN ? run + 1 : 0) >= SCAFFOLD_GAP);
}

function isFoldBack(genome: Genome, first: ReadPart, second: ReadPart): boolean {
  if (first.contig !== second.contig || first.strand === second.strand) return false;
  const [a, b] = first.strand ? [first.start, second.start] : [first.end, second.end];
  const apart = Math.abs(distanceAlong(genome, first.contig, a, b));
  const shorter = Math.min(first.end - first.start, second.end - second.start);
  return apart < Math.min(FOLD_BACK, shorter - CROSSING);
}

/** The departures at the bases between two neighbours, either of which may be the read's end. */
function departuresBetween(
  genome: Genome,
  bases: Uint8Array,
  first?: ReadPart,
  second?: ReadPart,
): Departure[] {
  const between = bases.subarray(first?.to ?? 0, second?.from ?? bases.length);
  if (first && second ? isFoldBack(genome, first, second) : between.length < MIN_CLIP) return [];
  const edges = [between.subarray(0, CROSSING), between.subarray(-CROSSING)];
  const ends = [first, second].flatMap((part, i) => {
    if (!part || part.mapq < PLACED_MAPQ || hasUnknownRun(edges[i])) return [];
    const end = endOf(genome, part, i ? -1 : 1);
    return isDeadEnd(genome, end) ? [] : [end];
  });
  return ends.map((end, i) => ({ ...end, mate: ends[1 - i] }));
}

export function readSigns(genome: Genome, read: PlacedRead): ReadSigns {
  const { readIndex, bases } = read;
  const own = ownBases(read);
  const isOwn = (offset: number): boolean => offset >= own.from && offset < own.to;
  const pieces = read.parts.flatMap(splitAtGaps);
  const rank = Math.clz32(avalanche((readIndex + 1) | 0));
  const signs: ReadSigns = { rank, spans: [], departures: [], passages: [] };
  const detours = new Map(findDetours(genome, pieces).map((each) => [each.first, each]));
  if (isOwn(pieces[0]?.from))
    signs.departures.push(...departuresBetween(genome, bases, undefined, pieces[0]));
  for (let i = 0; i < pieces.length; i = detours.get(i)?.last ?? i + 1) {
    const span = sliceAlignment(pieces[i], own.from, own.to, ACCURATE_SCORES);
    if (span && pieces[i].mapq >= PLACED_MAPQ) {
      const turns = genome.excessTurns(span.contig, span.start);
      signs.spans.push(span.start - turns, span.end - turns);
    }
    if (!isOwn(pieces[i].to - 1)) continue;
    const detour = detours.get(i);
    const departures = departuresBetween(genome, bases, pieces[i], pieces[detour?.last ?? i + 1]);
    const isSpanned = detour !== undefined && departures.length === 2;
    signs.departures.push(...departures.map((each) => ({ ...each, isSpanned })));
    if (isSpanned) signs.passages.push(passageOf(genome, bases, pieces, detour));
  }
  return signs;
}
