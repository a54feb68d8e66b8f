// Cuts a path into the pieces that belong together: at a large gap, and where the score drops.
import { EQUAL } from '../../../../seq/cigar.js';
import type { Genome } from '../../../../seq/genome.js';
import { LONG_MATCH, type LongScores } from '../../../../seq/long-scores.js';
import { CLIP } from '../../../../seq/scores.js';
import { MAX_INDEL_LENGTH } from '../../records/alleles.js';
import {
  alignmentWithin,
  isGap,
  type LongAlignment,
  positionsOf,
  readBasesOf,
  scoreOf,
} from '../../records/long-alignment.js';
import type { PlacementRules } from './parts.js';
import { extendPieces } from './piece-ends.js';

/** For reaching an end of the read, so that a difference near it is aligned and not clipped. */
const END_BONUS = LONG_MATCH * CLIP + 1;

/** The bonus at each end of a path, in the reference's order. */
function endBonuses(path: LongAlignment, length: number, genome: Genome): [number, number] {
  const { contig, ops } = path;
  const { circular } = genome.contigs[contig];
  const reached = [path.from === 0, path.to === length];
  const [left, right] = path.strand ? reached.reverse() : reached;
  const fitsLeft = !isGap(ops[0]) && (circular || path.start >= genome.starts[contig]);
  const fitsRight = !isGap(ops[ops.length - 1]) && (circular || path.end <= genome.ends[contig]);
  return [left && fitsLeft ? END_BONUS : 0, right && fitsRight ? END_BONUS : 0];
}

/** Where the best run of operations from `first` on ends, before the score has dropped too far. */
function bestEnd(
  ops: Uint32Array,
  first: number,
  scores: LongScores,
  [left, right]: [number, number],
): number {
  let end = first;
  for (let i = first, score = first === 0 ? left : 0, best = 0; i < ops.length; i++) {
    if (isGap(ops[i]) && ops[i] >>> 4 > MAX_INDEL_LENGTH) break;
    score += scoreOf(ops[i], scores);
    if (score < 0 || score < best - scores.maxDrop) break;
    const isLast = i === ops.length - 1;
    if (!isLast && (ops[i] & 15) !== EQUAL) continue;
    if (score + (isLast ? right : 0) > best && !isGap(ops[i])) [best, end] = [score, i + 1];
  }
  return end;
}

/** The pieces of at least `minScore`, in the reference's order. The read is on the path's strand. */
export function cutPath(
  path: LongAlignment,
  read: Uint8Array,
  { genome, scores, minScore }: PlacementRules,
): LongAlignment[] {
  const { ops } = path;
  const bonuses = endBonuses(path, read.length, genome);
  const pieces: LongAlignment[] = [];
  const skipped = { bases: 0, positions: 0 };
  for (let first = 0; first < ops.length;) {
    const end = bestEnd(ops, first, scores, bonuses);
    if (end === first) {
      skipped.bases += readBasesOf(ops[first]);
      skipped.positions += positionsOf(ops[first++]);
      continue;
    }
    const piece = alignmentWithin(path, ops.subarray(first, end), skipped, scores);
    if (piece.score >= minScore) pieces.push(piece);
    skipped.bases += piece.to - piece.from;
    skipped.positions += piece.end - piece.start;
    first = end;
  }
  return extendPieces(pieces, read, genome);
}
