// A feature as its RNA. An *offset* counts along the spliced RNA, from 0 at the first coding base, or at
// the first base of an RNA that codes for nothing.
import type { Feature, Strand } from '../../seq/features.js';
import type { Stretch } from '../../seq/stretches.js';
import type { StrandAxis } from './strands.js';

/** A stretch of an exon that is all coding or all untranslated, on its strand's axis. */
export interface Piece {
  axis: StrandAxis;
  from: number;
  to: number;
  offset: number;
  isCoding: boolean;
}

/** Pieces that follow each other on one strand. Only a trans-spliced transcript has several. */
export interface Span {
  transcript: Transcript;
  axis: StrandAxis;
  from: number;
  to: number;
  pieces: Piece[];
}

/** A ribosome slips back by at most this many bases. */
const MAX_SLIP = 10;

/** The untranslated stretches before and after the coding ones. */
function untranslated(
  axis: StrandAxis,
  ...onPlus: [parts: Stretch[], exons: Stretch[]]
): Record<'before' | 'after', Stretch[]> {
  const [parts, exons] = onPlus.map((stretches) => stretches.map((each) => axis.flip(...each)));
  const [start, end] = [parts[0][0], parts[parts.length - 1][1]];
  const first = exons.findIndex(([from, to]) => from <= start && start < to);
  const last = exons.findLastIndex(([from, to]) => from < end && end <= to);
  const before: Stretch[] = first < 0 ? [] : [...exons.slice(0, first), [exons[first][0], start]];
  const after: Stretch[] = last < 0 ? [] : [[end, exons[last][1]], ...exons.slice(last + 1)];
  const isFilled = ([from, to]: Stretch): boolean => from < to;
  return { before: before.filter(isFilled), after: after.filter(isFilled) };
}

function piecesOf(feature: Feature, axes: Record<Strand, StrandAxis>): Piece[] {
  const { strand, parts, partStrands, exons, kind, pseudo } = feature;
  const pieces: Piece[] = [];
  let offset = 0;
  const add = (axis: StrandAxis, stretch: Stretch, isCoding: boolean): void => {
    pieces.push({ axis, from: stretch[0], to: stretch[1], offset, isCoding });
    offset += stretch[1] - stretch[0];
  };
  const axis = axes[strand];
  const ends = exons && !partStrands ? untranslated(axis, parts, exons) : undefined;
  for (const [from, to] of ends?.before ?? []) offset -= to - from;
  ends?.before.forEach((stretch) => add(axis, stretch, false));
  for (let i = 0; i < parts.length; i++) {
    const own = axes[partStrands?.[i] ?? strand];
    add(own, own.flip(parts[i][0], parts[i][1]), kind === 'CDS' && !pseudo);
  }
  ends?.after.forEach((stretch) => add(axis, stretch, false));
  return pieces;
}

export class Transcript {
  readonly pieces: Piece[];
  readonly spans: Span[] = [];
  readonly isCoding: boolean;
  /** Of its coding part, or of all of an RNA that has none. */
  readonly length: number;

  constructor(
    readonly feature: Feature,
    axes: Record<Strand, StrandAxis>,
  ) {
    this.pieces = piecesOf(feature, axes);
    this.isCoding = feature.kind === 'CDS' && !feature.pseudo;
    this.length = feature.parts.reduce((sum, part) => sum + part[1] - part[0], 0);
    for (const piece of this.pieces) this.addToSpan(piece);
  }

  /** A piece beyond a circle's origin moves on by a turn, so that its span is one stretch. */
  private addToSpan(piece: Piece): void {
    const { axis } = piece;
    const { length, circular } = axis.contig;
    const span = this.spans.at(-1);
    if (span?.axis === axis) {
      const turn = piece.from < span.to - MAX_SLIP ? length : 0;
      const gap = piece.from + turn - span.to;
      const wraps = (circular === true || gap === 0 || span.to > length) && gap < length / 2;
      if (turn === 0 || (wraps && gap >= -MAX_SLIP)) {
        piece.from += turn;
        piece.to += turn;
        span.to = piece.to;
        span.pieces.push(piece);
        return;
      }
    }
    this.spans.push({ transcript: this, axis, from: piece.from, to: piece.to, pieces: [piece] });
  }

  /** The piece that holds an offset; past the RNA's end, the last. */
  pieceAt(offset: number): Piece {
    const { pieces } = this;
    let i = pieces.length - 1;
    while (i > 0 && pieces[i].offset > offset) i--;
    return pieces[i];
  }

  /** Empty past the RNA's end. One with no known 3' UTR goes on along the contig. */
  letterAt(offset: number): string {
    const { axis, from, to, offset: first, isCoding } = this.pieceAt(offset);
    const at = from + offset - first;
    return at < to || (isCoding && !this.feature.partial3 && axis.has(at)) ? axis.letterAt(at) : '';
  }

  /** Where an offset lies within the contig. */
  positionOf(offset: number): number {
    const piece = this.pieceAt(offset);
    return piece.axis.position(piece.from + offset - piece.offset);
  }
}
