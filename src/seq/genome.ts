import { DEFAULT_QUALITY, LETTERS } from './bases.js';
import { lowerBound } from './sorted.js';

/** Contigs start at multiples of this, so that no block of results spans two of them. */
const CONTIG_ALIGNMENT = 256;
/** Empty bases before the first contig and after the last: a read may overhang either. */
export const GENOME_MARGIN = 4096;
/**
 * A circular contig has a flank of this many positions on each side, where its sequence goes on
 * round the circle. There is room for the longest read, and for its neighbours.
 */
export const CIRCLE_FLANK = 2048;

/** The base bytes of each packed byte. A stretch over LONG_STRETCH is unpacked four bases at a time. */
const FOUR_BASES = Int32Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3].reduce(
    (bases, i) => bases | (((DEFAULT_QUALITY << 2) | ((byte >> (2 * i)) & 3)) << (8 * i)),
    0,
  ),
);
const LONG_STRETCH = 4096;

export interface Contig {
  name: string;
  length: number;
  /** Its last base is followed by its first. */
  circular?: boolean;
}

/**
 * All contigs on one axis of positions, which may pass 2^32. Plain data, so it can cross threads.
 * Base `p` is bits 2 * (p % 16) and up of `packed[p / 16]`. Bases other than A, C, G and T hold
 * pseudo-random filler there, and are listed as runs of one letter.
 */
export interface GenomeData {
  contigs: Contig[];
  packed: Int32Array;
  runStarts: Float64Array;
  runEnds: Float64Array;
  runLetters: Uint8Array;
}

export function nextContigStart(end: number): number {
  return (Math.floor(end / CONTIG_ALIGNMENT) + 1) * CONTIG_ALIGNMENT;
}

function flankOf({ circular }: Contig): number {
  return circular ? CIRCLE_FLANK : 0;
}

export function contigStarts(contigs: Contig[]): Float64Array {
  let end = 0;
  return Float64Array.from(contigs, (contig, i) => {
    const start = i === 0 ? GENOME_MARGIN : nextContigStart(end) + flankOf(contig);
    end = start + contig.length + flankOf(contig);
    return start;
  });
}

export class Genome {
  readonly contigs: Contig[];
  readonly packed: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Where each contig starts, with its flank if it has one. */
  readonly flankStarts: Float64Array;
  /** Bases in all contigs. */
  readonly length: number;

  constructor(readonly data: GenomeData) {
    this.contigs = data.contigs;
    this.packed = data.packed;
    this.starts = contigStarts(data.contigs);
    this.ends = this.starts.map((start, i) => start + data.contigs[i].length);
    this.flankStarts = this.starts.map((start, i) => start - flankOf(data.contigs[i]));
    this.length = data.contigs.reduce((sum, { length }) => sum + length, 0);
  }

  /** The position just past the last contig and its flank. */
  get end(): number {
    const last = this.contigs.length - 1;
    return this.ends[last] + flankOf(this.contigs[last]);
  }

  /** The contig that holds `position`, if only in a flank; or else the one before it, or else the first. */
  contigAt(position: number): number {
    return lowerBound(this.flankStarts, position + 1, 1) - 1;
  }

  /** How far past its own place a position lies, in whole turns of a circle. 0 on a linear contig. */
  excessTurns(contig: number, position: number): number {
    const { length, circular } = this.contigs[contig];
    return circular ? length * Math.floor((position - this.starts[contig]) / length) : 0;
  }

  /** Whether the reference has a letter other than A, C, G or T in [from, to). */
  hasUnknown(from: number, to: number): boolean {
    const { runStarts, runEnds } = this.data;
    const run = lowerBound(runEnds, from + 1);
    return run < runEnds.length && runStarts[run] < to;
  }

  /** Writes bases [from, to) as base bytes. Filler, flanks and the gaps between contigs are unknown. */
  unpack(from: number, to: number, out: Uint8Array = new Uint8Array(to - from)): Uint8Array {
    this.unpackCodes(from, to - from, out);
    const { runStarts, runEnds } = this.data;
    for (
      let run = lowerBound(runEnds, from + 1);
      run < runEnds.length && runStarts[run] < to;
      run++
    ) {
      out.fill(0, Math.max(runStarts[run], from) - from, Math.min(runEnds[run], to) - from);
    }
    const { starts, ends } = this;
    const first = this.contigAt(from);
    if (from < starts[first]) out.fill(0, 0, Math.min(starts[first], to) - from);
    for (let contig = first; contig < ends.length && ends[contig] < to; contig++) {
      const gapEnd = contig + 1 < ends.length ? Math.min(starts[contig + 1], to) : to;
      out.fill(0, Math.max(ends[contig], from) - from, gapEnd - from);
    }
    return out;
  }

  /** As `unpack`, but past the ends of a circular contig it goes on round the circle. */
  unpackAround(
    contig: number,
    from: number,
    to: number,
    out: Uint8Array = new Uint8Array(to - from),
  ): Uint8Array {
    if (!this.contigs[contig].circular) return this.unpack(from, to, out);
    for (let at = from; at < to;) {
      const own = at - this.excessTurns(contig, at);
      const length = Math.min(to - at, this.ends[contig] - own);
      this.unpack(own, own + length, out.subarray(at - from));
      at += length;
    }
    return out;
  }

  /** As `unpack`, with the bases of the circles' flanks. */
  unpackWithFlanks(from: number, to: number, out: Uint8Array): void {
    this.unpack(from, to, out);
    const fill = (contig: number, flank: number): void => {
      const [first, end] = [Math.max(from, flank), Math.min(to, flank + CIRCLE_FLANK)];
      if (first < end) this.unpackAround(contig, first, end, out.subarray(first - from));
    };
    for (let contig = this.contigAt(from); this.flankStarts[contig] < to; contig++) {
      if (!this.contigs[contig].circular) continue;
      fill(contig, this.flankStarts[contig]);
      fill(contig, this.ends[contig]);
    }
  }

  private unpackCodes(from: number, length: number, out: Uint8Array): void {
    const { packed } = this;
    let word = Math.floor(from / 16);
    let left = 16 - (from & 15);
    let bits = packed[word] >> (2 * (from & 15));
    const view =
      length > LONG_STRETCH ? new DataView(out.buffer, out.byteOffset, length) : undefined;
    for (let i = 0; i < length; i++) {
      for (; view && left === 0 && i + 16 < length; i += 16) {
        bits = packed[++word];
        view.setInt32(i, FOUR_BASES[bits & 255], true);
        view.setInt32(i + 4, FOUR_BASES[(bits >> 8) & 255], true);
        view.setInt32(i + 8, FOUR_BASES[(bits >> 16) & 255], true);
        view.setInt32(i + 12, FOUR_BASES[bits >>> 24], true);
      }
      if (left === 0) {
        bits = packed[++word];
        left = 16;
      }
      out[i] = (DEFAULT_QUALITY << 2) | (bits & 3);
      bits >>= 2;
      left--;
    }
  }

  /** The packed code at a position, which is filler where the base is unknown. */
  codeAt(position: number): number {
    return (this.packed[Math.floor(position / 16)] >> (2 * (position & 15))) & 3;
  }

  /** The upper-case letter that the reference file has at `position`. */
  letterAt(position: number): string {
    const { runStarts, runEnds, runLetters } = this.data;
    const run = lowerBound(runEnds, position + 1);
    if (run < runEnds.length && runStarts[run] <= position)
      return String.fromCharCode(runLetters[run]);
    return LETTERS[this.codeAt(position)];
  }
}
