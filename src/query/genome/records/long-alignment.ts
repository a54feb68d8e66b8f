// An alignment of a long read or a contig, before it is cut into tiles.
import type { Piece } from '../../../formats/reads/read-batch.js';
import { cigarOp, DELETION, EQUAL, INSERTION } from '../../../seq/cigar.js';
import type { Genome } from '../../../seq/genome.js';
import {
  ACCURATE_SCORES,
  LONG_GAP_BASE,
  LONG_MATCH,
  type LongScores,
} from '../../../seq/long-scores.js';

export interface LongAlignment {
  contig: number;
  /** 1 if the read lies on the reverse strand. */
  strand: number;
  /** Positions [start, end). On a circle they may lie past either end, by any number of turns. */
  start: number;
  end: number;
  /** Bases [from, to) of the read as it was sequenced. */
  from: number;
  to: number;
  /** In the reference's order: EQUAL, UNEQUAL, and gaps. The first and the last are no gaps. */
  ops: Uint32Array;
  score: number;
}

/** One part of a read in its place. A read's parts share no base, and have no gap over MAX_INDEL_LENGTH. */
export interface ReadPart extends LongAlignment {
  mapq: number;
}

/** A read, as it was sequenced, and its parts in its own order. */
export interface PlacedRead {
  /** Its number in its batch, and in its file. */
  read: number;
  readIndex: number;
  bases: Uint8Array;
  parts: ReadPart[];
  /** Set if `bases` are a piece of a longer sequence. The parts then run on into its neighbours' own bases. */
  piece?: Piece;
}

/** The read's bases [from, to) that no other piece answers for. */
export function ownBases({ bases, piece }: PlacedRead): { from: number; to: number } {
  return piece ?? { from: 0, to: bases.length };
}

export function isGap(op: number): boolean {
  return (op & 15) === INSERTION || (op & 15) === DELETION;
}

export function readBasesOf(op: number): number {
  return (op & 15) === DELETION ? 0 : op >>> 4;
}

export function positionsOf(op: number): number {
  return (op & 15) === INSERTION ? 0 : op >>> 4;
}

export function scoreOf(op: number, { mismatch, gapOpen }: LongScores): number {
  if (isGap(op)) return -gapOpen - LONG_GAP_BASE * (op >>> 4);
  return (op >>> 4) * ((op & 15) === EQUAL ? LONG_MATCH : -mismatch);
}

/** The alignment that some operations make, if they start after so many of another's bases and positions. */
export function alignmentWithin(
  whole: LongAlignment,
  ops: Uint32Array,
  skipped: { bases: number; positions: number },
  scores: LongScores,
): LongAlignment {
  let [bases, positions, score] = [0, 0, 0];
  for (let i = 0; i < ops.length; i++) {
    bases += readBasesOf(ops[i]);
    positions += positionsOf(ops[i]);
    score += scoreOf(ops[i], scores);
  }
  const { contig, strand } = whole;
  const start = whole.start + skipped.positions;
  const from = strand ? whole.to - skipped.bases - bases : whole.from + skipped.bases;
  return { contig, strand, start, end: start + positions, from, to: from + bases, ops, score };
}

/** What an alignment has of the read's bases [from, to), if anything. */
export function sliceAlignment(
  whole: LongAlignment,
  from: number,
  to: number,
  scores: LongScores,
): LongAlignment | undefined {
  if (from <= whole.from && to >= whole.to) return whole;
  if (Math.max(from, whole.from) >= Math.min(to, whole.to)) return undefined;
  const { ops } = whole;
  const [wanted, end] = whole.strand
    ? [whole.to - to, whole.to - from]
    : [from - whole.from, to - whole.from];
  let [first, bases, positions] = [0, 0, 0];
  for (; isGap(ops[first]) || bases + readBasesOf(ops[first]) <= wanted; first++) {
    bases += readBasesOf(ops[first]);
    positions += positionsOf(ops[first]);
  }
  if (bases >= end) return undefined;
  let [last, lastEnd] = [first, 0];
  for (let i = first, at = bases; i < ops.length && at < end; i++) {
    at += readBasesOf(ops[i]);
    if (!isGap(ops[i])) [last, lastEnd] = [i, at];
  }
  const kept = ops.slice(first, last + 1);
  const head = Math.max(0, wanted - bases);
  kept[0] -= cigarOp(0, head);
  kept[last - first] -= cigarOp(0, Math.max(0, lastEnd - end));
  return alignmentWithin(whole, kept, { bases: bases + head, positions: positions + head }, scores);
}

/** From one position to another; on a circle, the shorter way round. */
export function distanceAlong(genome: Genome, contig: number, from: number, to: number): number {
  const { length, circular } = genome.contigs[contig];
  return to - from - (circular ? length * Math.round((to - from) / length) : 0);
}

/** A piece as a read of only its own bases. Any other read stays as it is. */
export function ownRead(read: PlacedRead): PlacedRead {
  if (!read.piece) return read;
  const { from, to } = read.piece;
  const parts = read.parts.flatMap((part) => {
    const own = sliceAlignment(part, from, to, ACCURATE_SCORES);
    return own ? [{ ...own, from: own.from - from, to: own.to - from, mapq: part.mapq }] : [];
  });
  return { ...read, bases: read.bases.subarray(from, to), parts, piece: undefined };
}

/** The position where a read enters an alignment, and where it leaves it. */
export function entryOf({ strand, start, end }: LongAlignment): number {
  return strand ? end : start;
}

export function exitOf({ strand, start, end }: LongAlignment): number {
  return strand ? start : end;
}
