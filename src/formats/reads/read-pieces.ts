// Cuts a sequence as long as a chromosome into overlapping pieces, each a batch of its own.
import { type Fragments, isPaired } from './fragments.js';
import { MAX_WHOLE_BASES, type Piece, type ReadBatch, takeNames, takeReads } from './read-batch.js';

/** A piece answers for this many bases; the last for the rest, which is at most `MAX_WHOLE_BASES`. */
export const PIECE_BASES = 1 << 22;
/** It has this many of each neighbour's too, so that both align the bases at their cut alike. */
const MARGIN_BASES = 1 << 18;

/** Takes one sequence a stretch at a time. Where the stretches end has no bearing on the pieces. */
class Cutter {
  private held: Uint8Array = new Uint8Array(0);
  /** Where `held` starts in the sequence. */
  private offset = 0;

  *add(bases: Uint8Array, isEnd: boolean): Generator<ReadBatch> {
    this.held = this.held.length > 0 ? Buffer.concat([this.held, bases]) : bases;
    while (this.held.length - this.margin > MAX_WHOLE_BASES) {
      const to = this.margin + PIECE_BASES;
      yield this.piece(to, false);
      this.held = this.held.subarray(to - MARGIN_BASES);
      this.offset += to - MARGIN_BASES;
    }
    if (isEnd) yield this.piece(this.held.length, true);
  }

  private get margin(): number {
    return this.offset > 0 ? MARGIN_BASES : 0;
  }

  private piece(to: number, isLast: boolean): ReadBatch {
    const bases = new Uint8Array(this.held.subarray(0, to + MARGIN_BASES));
    const piece: Piece = { offset: this.offset, from: this.margin, to, isLast };
    return { count: 1, bases, offsets: Int32Array.of(0, bases.length), piece };
  }
}

/** Passes batches on, but for single reads over `MAX_WHOLE_BASES`, which come in pieces. */
export async function* inPieces(batches: AsyncIterable<Fragments>): AsyncGenerator<Fragments> {
  let cutter: Cutter | undefined;
  for await (const fragments of batches) {
    const [batch] = fragments.files;
    const { count, offsets } = batch;
    if (isPaired(fragments) || (!cutter && offsets[count] <= MAX_WHOLE_BASES)) {
      yield fragments;
      continue;
    }
    const from = (read: number, file: ReadBatch): Fragments => ({
      ...fragments,
      firstRead: fragments.firstRead + read,
      files: [file],
    });
    let first = 0;
    for (let read = 0; read < count; read++) {
      const bases = batch.bases.subarray(offsets[read], offsets[read + 1]);
      if (!cutter && bases.length <= MAX_WHOLE_BASES) continue;
      if (read > first) yield from(first, takeReads(batch, first, read));
      const isEnd = !batch.goesOn || read < count - 1;
      for (const piece of (cutter ??= new Cutter()).add(bases, isEnd))
        yield from(read, { ...piece, names: takeNames(batch, read, read + 1) });
      if (isEnd) cutter = undefined;
      first = read + 1;
    }
    if (first === 0) yield fragments;
    else if (first < count) yield from(first, takeReads(batch, first, count));
  }
}
