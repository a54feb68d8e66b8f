import { freeBuffers } from '../system/buffers.js';
import { BASE_OF_LETTER, KNOWN } from './bases.js';
import {
  CIRCLE_FLANK,
  type Contig,
  contigStarts,
  Genome,
  GENOME_MARGIN,
  nextContigStart,
} from './genome.js';
import { letterKernel, LETTERS_AT_ONCE } from './letters.js';
import { avalanche } from './murmur.js';

/** Fewer letters than this do not repay a call of the kernel. */
const FEW_LETTERS = 64;

function packFlanks(genome: Genome, contig: number): void {
  const { packed } = genome;
  for (const flank of [genome.flankStarts[contig], genome.ends[contig]]) {
    for (let position = flank; position < flank + CIRCLE_FLANK; position++) {
      const own = position - genome.excessTurns(contig, position);
      const code = (packed[Math.floor(own / 16)] >> (2 * (own & 15))) & 3;
      packed[Math.floor(position / 16)] |= code << (2 * (position & 15));
    }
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
    let done = Math.min(letters.length, -this.position & 15);
    this.packSingly(letters, 0, done);
    while (letters.length - done >= FEW_LETTERS) {
      const end = done + Math.min(LETTERS_AT_ONCE, 16 * Math.floor((letters.length - done) / 16));
      const { words, unsure } = letterKernel().pack(letters.subarray(done, end));
      for (const word of unsure) words[word] = 0;
      this.packed.set(words, (this.position + done) / 16);
      for (const word of unsure) this.packSingly(letters, done + 16 * word, done + 16 * word + 16);
      done = end;
    }
    this.packSingly(letters, done, letters.length);
    this.position += letters.length;
    this.contigs[this.contigs.length - 1].length += letters.length;
  }

  /** `contigs` are those that were appended, now that it is known which are circular. Threads can share the result. */
  finish(contigs: Contig[] = this.contigs): Genome {
    const words = this.makeRoomForFlanks(contigs);
    const packed = new Int32Array(new SharedArrayBuffer(4 * words));
    packed.set(this.packed.subarray(0, words));
    freeBuffers([this.packed.buffer]);
    const genome = new Genome({
      contigs,
      packed,
      runStarts: Float64Array.from(this.runs.starts),
      runEnds: Float64Array.from(this.runs.ends),
      runLetters: Uint8Array.from(this.runs.letters),
    });
    for (const [contig, { circular }] of contigs.entries())
      if (circular) packFlanks(genome, contig);
    return genome;
  }

  /** Moves the contigs, last first, to their final places. Returns the words that are then in use. */
  private makeRoomForFlanks(contigs: Contig[]): number {
    const [packedAt, starts] = [contigStarts(this.contigs), contigStarts(contigs)];
    const last = contigs.length - 1;
    const words = this.reserve(this.position + starts[last] - packedAt[last]);
    const { packed, runs } = this;
    for (let i = last, run = runs.starts.length - 1; starts[i] > packedAt[i]; i--) {
      const shift = starts[i] - packedAt[i];
      const [from, to] = [packedAt[i] / 16, Math.ceil((packedAt[i] + contigs[i].length) / 16)];
      packed.copyWithin(from + shift / 16, from, to).fill(0, from, Math.min(to, from + shift / 16));
      for (; runs.starts[run] >= packedAt[i]; run--) {
        runs.starts[run] += shift;
        runs.ends[run] += shift;
      }
    }
    return words;
  }

  /** Packs letters [from, to) of those that are being appended. */
  private packSingly(letters: Uint8Array, from: number, to: number): void {
    const { packed, position } = this;
    for (let i = from; i < to; i++) {
      let base = BASE_OF_LETTER[letters[i]];
      if (base < KNOWN) base = this.addUnknown(position + i, letters[i] & ~32);
      packed[Math.floor((position + i) / 16)] |= (base & 3) << (2 * ((position + i) & 15));
    }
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
      freeBuffers([this.packed.buffer]);
      this.packed = larger;
    }
    return words;
  }
}
