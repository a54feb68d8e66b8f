// A gene is read along its own strand. Each strand has its own axis, which counts from 0 at its 5' end,
// so the code for genes is written once. Round a circle, an axis goes on past either end.
import type { Strand } from '../../seq/features.js';
import type { Contig } from '../../seq/genome.js';
import type { Stretch } from '../../seq/stretches.js';

/** Positions count from 0, on the plus strand. */
export interface ContigSequence extends Contig {
  /** The reference's letter. */
  letterAt(position: number): string;
  /** What the sample's consensus has, if that is no single base: N, `-` or an IUPAC code. */
  uncalledAt(position: number): string | undefined;
}

/** Bases [from, to) give way to `inserted`. */
export interface Edit {
  from: number;
  to: number;
  inserted: string;
}

const COMPLEMENTS: Record<string, string | undefined> = { A: 'T', C: 'G', G: 'C', T: 'A' };

export function isBase(letter: string): boolean {
  return letter === 'A' || letter === 'C' || letter === 'G' || letter === 'T';
}

export class StrandAxis {
  readonly isReverse: boolean;

  constructor(
    readonly contig: ContigSequence,
    strand: Strand,
  ) {
    this.isReverse = strand === '-';
  }

  /** From the plus strand's axis to this one, or back. */
  flip(from: number, to: number): Stretch {
    const { length } = this.contig;
    return this.isReverse ? [length - to, length - from] : [from, to];
  }

  /** Bases of the plus strand, as this strand reads them. */
  read(bases: string): string {
    if (!this.isReverse) return bases;
    let read = '';
    for (let i = bases.length - 1; i >= 0; i--) read += COMPLEMENTS[bases[i]] ?? 'N';
    return read;
  }

  /** Where a base of this axis lies within the contig. */
  position(at: number): number {
    const { length } = this.contig;
    const own = at >= 0 && at < length ? at : ((at % length) + length) % length;
    return this.isReverse ? length - 1 - own : own;
  }

  has(at: number): boolean {
    return (at >= 0 && at < this.contig.length) || this.contig.circular === true;
  }

  letterAt(at: number): string {
    const letter = this.contig.letterAt(this.position(at));
    return this.isReverse ? (COMPLEMENTS[letter] ?? 'N') : letter;
  }

  letters(from: number, to: number): string {
    let letters = '';
    for (let at = from; at < to; at++) letters += this.letterAt(at);
    return letters;
  }
}

/** Whether an edit changes a base of [from, to), or inserts between two of them. */
export function touches(edit: Edit, from: number, to: number): boolean {
  return edit.from < to && edit.to > from;
}

/** The same indel, `by` bases further along its repeat; negative is towards the 5' end. */
export function slide(edit: Edit, by: number): Edit {
  if (by === 0) return edit;
  const { from, to, inserted } = edit;
  const turn = (by % (inserted.length || 1)) | 0;
  return { from: from + by, to: to + by, inserted: inserted.slice(turn) + inserted.slice(0, turn) };
}
