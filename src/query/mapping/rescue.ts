import { MAX_READ_LENGTH } from '../../seq/bases.js';
import { searchDistances } from '../../seq/edit-distance.js';
import type { Genome } from '../../seq/genome.js';
import { type InsertModel, MAX_INSERT } from './insert-size.js';
import type { Candidate, Read } from './read.js';

const PIECE = 32;
const MOST_PIECES = 4;
const LEAST_PIECE = 16;

/** Looks for a read where its mate says that it should be, without the index. */
export class Rescuer {
  private readonly text = new Uint8Array(MAX_INSERT + MAX_READ_LENGTH);
  private readonly distances = new Uint8Array(this.text.length);

  constructor(private readonly genome: Genome) {}

  /** Proposes the best place near `mate` for each of a few pieces of the read. */
  rescue(read: Read, mate: Candidate, { longest }: InsertModel): void {
    const { genome, text, distances } = this;
    const piece = Math.min(PIECE, read.length);
    if (piece < LEAST_PIECE) return;
    const from = Math.max(
      genome.starts[mate.contig],
      mate.strand === 0 ? mate.start : mate.end - longest,
    );
    const to = Math.min(
      genome.ends[mate.contig],
      mate.strand === 0 ? mate.start + longest : mate.end,
    );
    const strand = 1 - mate.strand;
    genome.unpack(from, to, text);
    const pieces = Math.min(MOST_PIECES, Math.ceil(read.length / PIECE));
    for (let i = 0; i < pieces; i++) {
      const offset = Math.floor((i * (read.length - piece)) / Math.max(1, pieces - 1));
      searchDistances(read.bases(strand), offset, piece, text, to - from, distances);
      let least = piece >> 2;
      for (let end = 0; end < to - from; end++) least = Math.min(least, distances[end]);
      for (let end = 0; end < to - from; end++) {
        if (distances[end] === least) read.propose(from + end + 1 - piece - offset, strand);
      }
    }
  }
}
