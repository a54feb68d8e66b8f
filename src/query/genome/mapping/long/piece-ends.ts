// On its way into sequence that does not belong, a path may open a gap a few bases early, for matches
// by chance. So each piece goes on while it matches, and the reads of a junction agree on where that is.
import { sameBase } from '../../../../seq/bases.js';
import { cigarOp } from '../../../../seq/cigar.js';
import type { Genome } from '../../../../seq/genome.js';
import { LONG_MATCH } from '../../../../seq/long-scores.js';
import type { LongAlignment } from '../../records/long-alignment.js';

/** A piece takes up to so many further matches at each end. */
const MAX_REACH = 32;
const under = new Uint8Array(MAX_REACH);

/** A place between two columns: an offset of the read on its strand, and a position. */
type Corner = [offset: number, position: number];

function cornersOf({ strand, start, end, from, to }: LongAlignment, length: number): Corner[] {
  return [
    [strand ? length - to : from, start],
    [strand ? length - from : to, end],
  ];
}

/** How many bases match on the way from one corner towards another. */
function matchesTowards(
  read: Uint8Array,
  { genome, contig }: { genome: Genome; contig: number },
  [offset, position]: Corner,
  limit: Corner,
): number {
  const most = Math.min(MAX_REACH, Math.abs(limit[0] - offset), Math.abs(limit[1] - position));
  const back = limit[0] < offset ? most : 0;
  genome.unpackAround(contig, position - back, position - back + most, under);
  for (let count = 0; count < most; count++) {
    const at = back ? most - 1 - count : count;
    if (!sameBase(read[offset - back + at], under[at])) return count;
  }
  return most;
}

function withMatches(piece: LongAlignment, [left, right]: number[]): LongAlignment {
  if (left + right === 0) return piece;
  const ops = piece.ops.slice();
  ops[0] += cigarOp(0, left);
  ops[ops.length - 1] += cigarOp(0, right);
  const [before, after] = piece.strand ? [right, left] : [left, right];
  return {
    ...piece,
    start: piece.start - left,
    end: piece.end + right,
    from: piece.from - before,
    to: piece.to + after,
    ops,
    score: piece.score + LONG_MATCH * (left + right),
  };
}

/** `pieces` are those of one path, in the reference's order, and `read` is on their strand. */
export function extendPieces(
  pieces: LongAlignment[],
  read: Uint8Array,
  genome: Genome,
): LongAlignment[] {
  let previous: Corner | undefined;
  return pieces.map((piece, i) => {
    const { contig } = piece;
    const margin = genome.contigs[contig].circular ? Infinity : 0;
    const [first, last] = cornersOf(piece, read.length);
    const before: Corner = previous ?? [0, genome.starts[contig] - margin];
    const after: Corner = pieces[i + 1]
      ? cornersOf(pieces[i + 1], read.length)[0]
      : [read.length, genome.ends[contig] + margin];
    const left = matchesTowards(read, { genome, contig }, first, before);
    const right = matchesTowards(read, { genome, contig }, last, after);
    previous = [last[0] + right, last[1] + right];
    return withMatches(piece, [left, right]);
  });
}
