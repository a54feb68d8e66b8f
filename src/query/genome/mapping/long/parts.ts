// Chooses, from a read's paths, the one place of each of its bases.
import { cigarOp, DELETION, INSERTION } from '../../../../seq/cigar.js';
import type { Genome } from '../../../../seq/genome.js';
import type { LongScores } from '../../../../seq/long-scores.js';
import { type Stretch, Stretches } from '../../../../seq/stretches.js';
import { MAX_INDEL_LENGTH } from '../../records/alleles.js';
import {
  alignmentWithin,
  distanceAlong,
  entryOf,
  exitOf,
  isGap,
  type LongAlignment,
  readBasesOf,
  type ReadPart,
  scoreOf,
  sliceAlignment,
} from '../../records/long-alignment.js';
import { MAX_MAPQ } from '../../records/records.js';

/** What one chain aligns. */
export interface Path {
  pieces: LongAlignment[];
  /** The most that it can lead by, given the places that common seeds would have shown. */
  maxLead: number;
}

export interface PlacementRules {
  genome: Genome;
  scores: LongScores;
  /** The least score of a part. */
  minScore: number;
  /** Mapping quality for each point of score by which a path leads. */
  mapqPerPoint: number;
}

/** The bases [from, to) that a piece is given. */
interface Claim {
  piece: LongAlignment;
  from: number;
  to: number;
  mapq: number;
}

function total(pieces: LongAlignment[]): number {
  return pieces.reduce((sum, piece) => sum + piece.score, 0);
}

/** Two chains may lead to one alignment, which is no rival of itself. */
function isSamePlace(genome: Genome, own: LongAlignment, other: LongAlignment): boolean {
  if (own.contig !== other.contig || own.strand !== other.strand) return false;
  const meets = (a: number, b: number): boolean => distanceAlong(genome, own.contig, a, b) === 0;
  return (
    (own.from === other.from && meets(entryOf(own), entryOf(other))) ||
    (own.to === other.to && meets(exitOf(own), exitOf(other)))
  );
}

/** What another path scores on the bases of some alignments, where it lies elsewhere. */
function rivalScore(own: LongAlignment[], rival: Path, { genome, scores }: PlacementRules): number {
  let score = 0;
  for (const part of own) {
    for (const piece of rival.pieces) {
      const other = sliceAlignment(piece, part.from, part.to, scores);
      const shared = other && sliceAlignment(part, other.from, other.to, scores);
      if (shared && !isSamePlace(genome, shared, other)) score += other.score;
    }
  }
  return score;
}

/** Each path in turn, the best first, claims the bases that are still free. */
function claimBases(paths: Path[], rules: PlacementRules): Claim[] {
  const { scores, minScore, mapqPerPoint } = rules;
  const claims: Claim[] = [];
  let taken = Stretches.of([]);
  for (const path of paths) {
    const own = path.pieces.flatMap((piece) =>
      taken.gapsWithin(piece.from, piece.to).flatMap(([from, to]) => {
        const part = sliceAlignment(piece, from, to, scores);
        return part && part.score >= minScore ? [{ piece, part }] : [];
      }),
    );
    if (own.length === 0) continue;
    const parts = own.map(({ part }) => part);
    // An unseen place may score as much as chance does.
    const rival = paths.reduce(
      (best, other) => (other === path ? best : Math.max(best, rivalScore(parts, other, rules))),
      minScore / 2,
    );
    const lead = Math.min(path.maxLead, total(parts) - rival);
    const mapq = Math.max(0, Math.min(MAX_MAPQ, Math.round(mapqPerPoint * lead)));
    for (const { piece, part } of own) claims.push({ piece, from: part.from, to: part.to, mapq });
    for (const { from, to } of parts) taken = taken.plus(from, to);
  }
  return claims.sort((a, b) => a.from - b.from);
}

/** What each of the read's bases [from, to) adds to an alignment's score. A gap counts at the base after it. */
function scoresByBase(own: LongAlignment, [from, to]: Stretch, scores: LongScores): Int32Array {
  const byBase = new Int32Array(to - from);
  let at = own.from - from;
  for (const op of own.strand ? own.ops.toReversed() : own.ops) {
    const [score, length] = [scoreOf(op, scores), op >>> 4];
    if (isGap(op)) byBase[at] += score;
    else for (let base = 0; base < length; base++) byBase[at + base] += score / length;
    at += readBasesOf(op);
  }
  return byBase;
}

/**
 * Where two neighbours could both have some bases, as in a repeat at a junction, moves their border to
 * where they score most. Of equal borders, it takes the same one on either strand of the junction.
 */
function moveBorder(first: Claim, second: Claim, { genome, scores }: PlacementRules): void {
  const from = Math.max(second.piece.from, first.from + 1);
  const to = Math.min(first.piece.to, second.to - 1);
  const [a, b] = [first, second].map(({ piece }) => sliceAlignment(piece, from, to, scores));
  if (!a || !b || first.piece === second.piece) return;
  const [kept, given] = [a, b].map((own) => scoresByBase(own, [from, to], scores));
  const onContig = ({ contig }: LongAlignment, position: number): number =>
    position - genome.excessTurns(contig, position);
  const takesLater = onContig(a, exitOf(a)) > onContig(b, entryOf(b));
  let border = from;
  for (let at = from, sum = 0, best = 0; at < to; at++) {
    sum += kept[at - from] - given[at - from];
    if (sum > best || (sum === best && takesLater)) [best, border] = [sum, at + 1];
  }
  first.to = second.from = border;
}

/** Two neighbours as one alignment, if no more than a small gap lies between them. */
function joined(
  first: ReadPart,
  second: ReadPart,
  { genome, scores }: PlacementRules,
): ReadPart | undefined {
  if (first.contig !== second.contig || first.strand !== second.strand) return undefined;
  const [left, right] = first.strand ? [second, first] : [first, second];
  const inserted = second.from - first.to;
  const deleted = distanceAlong(genome, first.contig, left.end, right.start);
  if (deleted < 0 || Math.max(inserted, deleted) > MAX_INDEL_LENGTH || inserted * deleted > 0)
    return undefined;
  const gap =
    inserted + deleted > 0 ? [cigarOp(inserted ? INSERTION : DELETION, inserted + deleted)] : [];
  const ops = new Uint32Array(left.ops.length + gap.length + right.ops.length);
  ops.set(left.ops);
  ops.set(gap, left.ops.length);
  ops.set(right.ops, left.ops.length + gap.length);
  const whole = alignmentWithin(left, ops, { bases: 0, positions: 0 }, scores);
  return { ...whole, mapq: (left.score > right.score ? left : right).mapq };
}

/** A read's parts, in its own order. Of paths that score alike, the first wins. */
export function chooseParts(paths: Path[], rules: PlacementRules): ReadPart[] {
  const claims = claimBases(
    paths.toSorted((a, b) => total(b.pieces) - total(a.pieces)),
    rules,
  );
  for (let i = 1; i < claims.length; i++) moveBorder(claims[i - 1], claims[i], rules);
  const parts: ReadPart[] = [];
  for (const { piece, from, to, mapq } of claims) {
    const alignment = sliceAlignment(piece, from, to, rules.scores);
    if (!alignment || alignment.score < rules.minScore) continue;
    const part = { ...alignment, mapq };
    const whole = parts.length > 0 ? joined(parts[parts.length - 1], part, rules) : undefined;
    if (whole) parts[parts.length - 1] = whole;
    else parts.push(part);
  }
  return parts;
}
