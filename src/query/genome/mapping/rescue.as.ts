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
const DISTANCES = memory.data(MAX_INSERT + MAX_READ_LENGTH, 16);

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
  const pieces = min(MAX_PIECES, (read.length + PIECE - 1) / PIECE);
  for (let i = 0; i < pieces; i++) {
    const offset = (i * (read.length - piece)) / max(1, pieces - 1);
    searchDistances(read.bases(strand) + offset, piece, TEXT, span, DISTANCES);
    let least = piece >> 2;
    for (let end = 0; end < span; end++) least = min(least, <i32>load<u8>(DISTANCES + end));
    for (let end = 0; end < span; end++) {
      if (<i32>load<u8>(DISTANCES + end) == least)
        read.propose(wrapped(contig, from + end + 1 - piece - offset), strand);
    }
  }
}
