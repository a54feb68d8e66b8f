// What each of a long read's SAM records aligns.
import { cigarOp, clipOf, DELETION, INSERTION, MATCH, SOFT_CLIP } from '../../../seq/cigar.js';
import type { Genome } from '../../../seq/genome.js';
import { isGap, type PlacedRead, type ReadPart } from '../records/long-alignment.js';
import { CONFIDENT_MAPQ } from '../records/records.js';
import { collinearRuns, type Gap, turnsUnder } from './collinear.js';
import { type Part, partWithin } from './parts.js';

export interface Segment extends Part {
  contig: number;
  strand: number;
  mapq: number;
}

/** A deletion or insertion of up to this size goes into one CIGAR, where viewers and callers expect it. */
const MAX_INDEL = 20_000;
/** It may have so many unaligned bases beside it, on both the read and the reference. */
const MAX_UNALIGNED = 50;
/** An insertion may repeat so much of the reference. More is left as the split that shows a duplication. */
const MAX_REPEATED = 500;

function isCleanIndel({ left, right, bases, positions }: Gap): boolean {
  const shorter = Math.min(left.end - left.start, right.end - right.start);
  return (
    positions <= MAX_INDEL &&
    -positions <= Math.min(MAX_REPEATED, shorter / 2) &&
    Math.min(bases, positions) <= MAX_UNALIGNED &&
    (left.mapq === right.mapq || Math.min(left.mapq, right.mapq) >= CONFIDENT_MAPQ)
  );
}

/** Appends to a CIGAR, joining operations of one kind. */
function extend(ops: number[], kind: number, length: number): void {
  if (length === 0) return;
  if (ops.length > 0 && (ops[ops.length - 1] & 15) === kind) ops[ops.length - 1] += length << 4;
  else ops.push(cigarOp(kind, length));
}

/** A part of a read of `length` bases, with soft clips, and with MATCH whether or not the bases agree. */
export function segmentOf(part: ReadPart, length: number): Segment {
  const { contig, strand, mapq, start, end, from, to } = part;
  const ops: number[] = [];
  extend(ops, SOFT_CLIP, strand ? length - to : from);
  for (const op of part.ops) extend(ops, isGap(op) ? op & 15 : MATCH, op >>> 4);
  extend(ops, SOFT_CLIP, strand ? from : length - to);
  return { contig, strand, mapq, start, end, ops };
}

/** The bases clipped on the left and on the right. */
export function clipsOf({ ops }: Part): [left: number, right: number] {
  return [clipOf(ops[0]), clipOf(ops[ops.length - 1])];
}

/** Takes the next segment into `left`, with one gap between them. */
function join(left: Segment, next: Segment, length: number): Segment {
  const right = partWithin(next, length, left.end, Infinity);
  if (!right) return left;
  const { ops } = left;
  const [[, after], [before]] = [clipsOf(left), clipsOf(right)];
  const [bases, positions] = [before + after - length, right.start - left.end];
  ops.pop();
  extend(ops, MATCH, Math.min(bases, positions));
  extend(ops, bases > positions ? INSERTION : DELETION, Math.abs(bases - positions));
  for (const op of right.ops.slice(1)) extend(ops, op & 15, op >>> 4);
  return { ...left, end: right.end, mapq: Math.min(left.mapq, next.mapq) };
}

function cutAtOrigins(genome: Genome, whole: Segment, length: number): Segment[] {
  const { contig } = whole;
  return turnsUnder(genome, contig, whole.start, whole.end).flatMap((shift) => {
    const [from, to] = [genome.starts[contig] + shift, genome.ends[contig] + shift];
    const isWithin = whole.start >= from && whole.end <= to;
    const part = isWithin ? whole : partWithin(whole, length, from, to);
    if (!part) return [];
    return { ...whole, ops: part.ops, start: part.start - shift, end: part.end - shift };
  });
}

/** Each lies within its contig. The one with the most bases is the first, and the primary. */
export function segmentsOf(genome: Genome, { parts, bases: { length } }: PlacedRead): Segment[] {
  const clipped = (segment: Segment): number => clipsOf(segment).reduce((a, b) => a + b);
  return collinearRuns(genome, parts, { maxBases: MAX_INDEL, joins: isCleanIndel })
    .map((run) =>
      run.map((part) => segmentOf(part, length)).reduce((left, next) => join(left, next, length)),
    )
    .flatMap((whole) => cutAtOrigins(genome, whole, length))
    .sort((a, b) => clipped(a) - clipped(b));
}
