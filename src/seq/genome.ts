import { BASE_OF_LETTER, DEFAULT_QUALITY, KNOWN, LETTERS } from './bases.js';
import { avalanche } from './murmur.js';
import { lowerBound } from './sorted.js';

/** Contigs start at multiples of this, so that no block of results spans two of them. */
const CONTIG_ALIGNMENT = 256;
/** Empty bases before the first contig and after the last: a read may overhang either. */
export const GENOME_MARGIN = 4096;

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

function nextContigStart(end: number): number {
  return (Math.floor(end / CONTIG_ALIGNMENT) + 1) * CONTIG_ALIGNMENT;
}

export class Genome {
  readonly contigs: Contig[];
  readonly packed: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Bases in all contigs. */
  readonly length: number = 0;

  constructor(readonly data: GenomeData) {
    this.contigs = data.contigs;
    this.packed = data.packed;
    this.starts = new Float64Array(data.contigs.length);
    this.ends = new Float64Array(data.contigs.length);
    for (const [i, { length }] of data.contigs.entries()) {
      this.starts[i] = i === 0 ? GENOME_MARGIN : nextContigStart(this.ends[i - 1]);
      this.ends[i] = this.starts[i] + length;
      this.length += length;
    }
  }

  /** The position just past the last contig. */
  get end(): number {
    return this.ends[this.ends.length - 1];
  }

  /** The length of the longest contig. */
  get longest(): number {
    return this.contigs.reduce((longest, { length }) => Math.max(longest, length), 0);
  }

  /** The contig that holds `position`, or else the one before it, or else the first. */
  contigAt(position: number): number {
    return lowerBound(this.starts, position + 1, 1) - 1;
  }

  /** Writes bases [from, to) as base bytes. Filler and the gaps between contigs are unknown. */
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
    if (from < starts[0]) out.fill(0, 0, Math.min(starts[0], to) - from);
    for (let contig = this.contigAt(from); contig < ends.length && ends[contig] < to; contig++) {
      const gapEnd = contig + 1 < ends.length ? Math.min(starts[contig + 1], to) : to;
      out.fill(0, Math.max(ends[contig], from) - from, gapEnd - from);
    }
    return out;
  }

  private unpackCodes(from: number, length: number, out: Uint8Array): void {
    const { packed } = this;
    let word = Math.floor(from / 16);
    let left = 16 - (from & 15);
    let bits = packed[word] >> (2 * (from & 15));
    for (let i = 0; i < length; i++) {
      if (left === 0) {
        bits = packed[++word];
        left = 16;
      }
      out[i] = (DEFAULT_QUALITY << 2) | (bits & 3);
      bits >>= 2;
      left--;
    }
  }

  /** The upper-case letter that the reference file has at `position`. */
  letterAt(position: number): string {
    const { runStarts, runEnds, runLetters } = this.data;
    const run = lowerBound(runEnds, position + 1);
    if (run < runEnds.length && runStarts[run] <= position)
      return String.fromCharCode(runLetters[run]);
    return LETTERS[(this.packed[Math.floor(position / 16)] >> (2 * (position & 15))) & 3];
  }
}

/** Packs contigs as their letters arrive. */
export class GenomeBuilder {
  private readonly contigs: Contig[] = [];
  private readonly runs = { starts: [] as number[], ends: [] as number[], letters: [] as number[] };
  private packed = new Int32Array(1 << 16);
  private position = GENOME_MARGIN;

  startContig(name: string): void {
    if (this.contigs.length > 0) this.position = nextContigStart(this.position);
    this.contigs.push({ name, length: 0 });
  }

  /** Appends ASCII letters, each of which `BASE_OF_LETTER` must know. */
  append(letters: Uint8Array): void {
    this.reserve(this.position + letters.length);
    const { packed } = this;
    let word = Math.floor(this.position / 16);
    let shift = 2 * (this.position & 15);
    for (let i = 0; i < letters.length; i++) {
      let base = BASE_OF_LETTER[letters[i]];
      if (base < KNOWN) base = this.addUnknown(this.position + i, letters[i] & ~32);
      packed[word] |= (base & 3) << shift;
      shift = (shift + 2) & 31;
      if (shift === 0) word++;
    }
    this.position += letters.length;
    this.contigs[this.contigs.length - 1].length += letters.length;
  }

  finish(): Genome {
    const words = this.reserve(this.position);
    return new Genome({
      contigs: this.contigs,
      packed: this.packed.subarray(0, words),
      runStarts: Float64Array.from(this.runs.starts),
      runEnds: Float64Array.from(this.runs.ends),
      runLetters: Uint8Array.from(this.runs.letters),
    });
  }

  /** Notes an unknown base and returns its filler. */
  private addUnknown(position: number, letter: number): number {
    const { starts, ends, letters } = this.runs;
    const last = ends.length - 1;
    if (last >= 0 && ends[last] === position && letters[last] === letter) {
      ends[last]++;
    } else {
      starts.push(position);
      ends.push(position + 1);
      letters.push(letter);
    }
    return avalanche(position | 0);
  }

  private reserve(end: number): number {
    const words = Math.ceil((end + GENOME_MARGIN) / 16);
    if (words > this.packed.length) {
      const larger = new Int32Array(Math.ceil(words * 1.5));
      larger.set(this.packed);
      this.packed = larger;
    }
    return words;
  }
}
