// Translates a coding transcript, with or without edits, one codon at a time. Codons count from 0.
import {
  type GeneticCode,
  geneticCode,
  possibleCodons,
  STOP,
  translate,
  UNKNOWN,
} from './genetic-codes.js';
import type { Edit } from './strands.js';
import type { Transcript } from './transcript.js';

const NO_EDITS: Edit[] = [];

export class ReadingFrame {
  readonly phase: number;
  /** The last codon, which is the stop if the gene is whole. */
  readonly last: number;
  private readonly code: GeneticCode;
  /** The amino acids of codons that defy the code. */
  private readonly exceptions?: Map<number, string>;
  /** The stop codon is cut short, and the poly(A) tail completes it, as in mitochondria. */
  private readonly endsInTail: boolean;

  constructor(readonly transcript: Transcript) {
    const { phase = 0, translationTable = 1, exceptions } = transcript.feature;
    this.phase = phase;
    this.code = geneticCode(translationTable);
    const whole = this.codonOf(transcript.length);
    if (exceptions) {
      this.exceptions = new Map();
      for (let offset = phase; offset < transcript.length; offset += 3) {
        const exception = exceptions.find(({ at }) => at === transcript.positionOf(offset));
        if (exception) this.exceptions.set(this.codonOf(offset), exception.aminoAcid);
      }
    }
    this.endsInTail = this.exceptions?.get(whole) === STOP;
    this.last = this.endsInTail ? whole : whole - 1;
  }

  codonOf(offset: number): number {
    return Math.floor((offset - this.phase) / 3);
  }

  offsetOf(codon: number): number {
    return this.phase + 3 * codon;
  }

  /** `edits` are in offsets, sorted and apart. The codon is short if the RNA ends first. */
  bases(codon: number, edits = NO_EDITS): string {
    const offset = this.offsetOf(codon);
    return (
      this.letterAt(offset, edits) +
      this.letterAt(offset + 1, edits) +
      this.letterAt(offset + 2, edits)
    );
  }

  /** Empty past the RNA's end. `shift` is how many codons the edits have added before this one. */
  aminoAcid(codon: number, edits = NO_EDITS, shift = 0): string {
    const bases = this.bases(codon, edits);
    if (bases.length < 3) return '';
    const exception = this.exceptions?.get(codon - shift);
    if (exception !== undefined && bases === this.bases(codon - shift)) return exception;
    if (codon === 0 && this.hasStart()) {
      const starts = this.starts(bases);
      if (starts !== false) return starts ? 'M' : UNKNOWN;
    }
    if (codon - shift === this.last && this.code.lastStops.has(bases)) return STOP;
    return translate(this.code, bases);
  }

  hasStart(): boolean {
    if (this.transcript.feature.partial5 || this.phase > 0) return false;
    return this.starts(this.bases(0)) !== false;
  }

  /** Whether a first codon starts translation; undefined if an uncalled base leaves that open. */
  starts(bases: string): boolean | undefined {
    const own = this.bases(0);
    // The standard code's other starts work in the few genes that have them, but do not replace an ATG.
    const isStrict = this.code === geneticCode(1) && own === 'ATG';
    const answers = possibleCodons(bases).map(
      (codon) =>
        (isStrict ? codon === own : this.code.starts.has(codon)) ||
        (codon === own && this.exceptions?.get(0) === 'M'),
    );
    return answers.every((answer) => answer === answers[0]) ? answers[0] : undefined;
  }

  private letterAt(offset: number, edits: Edit[]): string {
    for (const { from, to, inserted } of edits) {
      if (offset < from) break;
      if (offset < from + inserted.length) return inserted[offset - from];
      offset += to - from - inserted.length;
    }
    if (!this.endsInTail || offset < this.transcript.length)
      return this.transcript.letterAt(offset);
    return offset < this.offsetOf(this.last + 2) ? 'A' : '';
  }
}
