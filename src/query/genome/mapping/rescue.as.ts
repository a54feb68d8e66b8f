// Looks for a read where its mate says that it should be, without the index.
import { MAX_READ_LENGTH } from '../../../seq/bases';
import { searchDistances } from '../../../seq/edit-distance.as';
import { circumference, contigEnd, contigStart, unpack, wrapped } from '../../../seq/genome.as';
import { MAX_INSERT } from './insert-model';
import { longestInsert } from './pairing.as';
import { Candidate, Read } from './read.as';

const PIECE = 32;
const MAX_PIECES = 4;
const MIN_PIECE = 16;

const TEXT = memory.data(MAX_INSERT + MAX_READ_LENGTH, 16);
const PIECES = memory.data(4 * MAX_PIECES, 16);
const DISTANCES = memory.data(16 * (MAX_INSERT + MAX_READ_LENGTH), 16);

/** Proposes the best match near `mate` for each of a few pieces of the read. */
export function rescueBeside(read: Read, mate: Candidate): void {
  const piece = min(PIECE, read.length);
  if (piece < MIN_PIECE) return;
  const contig = mate.contig;
  const turn = circumference(contig);
  let from = mate.strand == 0 ? mate.start : mate.end - longestInsert;
  let to = from + longestInsert;
  if (turn == 0) {
    from = max(from, contigStart(contig));
    to = min(to, contigEnd(contig));
  } else to = min(to, from + turn + piece);
  const span = <i32>(to - from);
  const strand = 1 - mate.strand;
  unpack(contig, from, to, TEXT);
  const bases = read.bases(strand);
  const lastPiece = min(MAX_PIECES, (read.length + PIECE - 1) / PIECE) - 1;
  for (let i = 0; i < MAX_PIECES; i++) {
    const offset = (min(i, lastPiece) * (read.length - piece)) / max(1, lastPiece);
    store<usize>(PIECES + 4 * i, bases + offset);
  }
  searchDistances(PIECES, piece, TEXT, span, DISTANCES);
  const least = i32x4.min_s(v128.load(DISTANCES + 16 * span), i32x4.splat(piece >> 2));
  for (let end = 0; end < span; end++) {
    let lanes = i32x4.bitmask(i32x4.eq(v128.load(DISTANCES + 16 * end), least));
    for (; lanes != 0; lanes &= lanes - 1) {
      const offset = <i32>(load<usize>(PIECES + 4 * ctz(lanes)) - bases);
      read.propose(wrapped(contig, from + end + 1 - piece - offset), strand);
    }
  }
}
