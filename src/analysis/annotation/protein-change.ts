// What edits of a coding transcript do to its protein.
import { STOP, UNKNOWN } from './genetic-codes.js';
import type { ReadingFrame } from './reading-frame.js';
import type { Edit } from './strands.js';
import type { Term } from './terms.js';

/** Codons count from 0, and amino acids are in one letter. */
export interface ProteinChange {
  terms: Term[];
  /** How HGVS writes it. */
  form: 'same' | 'replaced' | 'duplicated' | 'shifted' | 'extended' | 'no-start';
  /** The first codon that changes, taken as far towards the protein's end as can be. */
  codon: number;
  removed: string;
  added: string;
  /** Of a frameshift or an extension: the codons from `codon` to the new stop, if there is one. */
  stopAfter?: number;
}

/** A new stop is looked for this far past the old one. */
const MAX_EXTENSION = 10_000;

function agree(a: string, b: string): boolean {
  return a === b && a !== UNKNOWN && a !== '';
}

class Comparison {
  /** The bases that the edits add, and the codons that they touch. */
  private readonly growth: number;
  private readonly first: number;
  private readonly last: number;
  /** The amino acids at `first`, which most changes ask for again and again. */
  private readonly firstRef: string;
  private readonly firstAlt: string;

  constructor(
    private readonly frame: ReadingFrame,
    private readonly edits: Edit[],
  ) {
    this.growth = edits.reduce(
      (sum, { from, to, inserted }) => sum + inserted.length - to + from,
      0,
    );
    this.first = Math.max(0, frame.codonOf(edits[0].from));
    this.last = frame.codonOf(edits[edits.length - 1].to - 1);
    this.firstRef = frame.aminoAcid(this.first);
    this.firstAlt = this.translateAlt(this.first);
  }

  change(): ProteinChange | undefined {
    const { frame, first, growth } = this;
    if (first > frame.last || (growth === 0 && this.last < 0)) return undefined;
    if (first === 0 && frame.hasStart() && frame.starts(frame.bases(0, this.edits)) === false)
      return this.single(['start_lost'], 'no-start', 0);
    const limit = growth === 0 ? Math.min(this.last, frame.last) : frame.last;
    let codon = first;
    while (codon <= limit && agree(this.ref(codon), this.alt(codon))) codon++;
    if (codon > limit) return this.unchanged(limit);
    if (codon === frame.last && this.ref(codon) === STOP) return this.atStop(codon);
    return growth % 3 === 0 ? this.inFrame(codon) : this.frameshift(codon);
  }

  private ref(codon: number): string {
    return codon === this.first ? this.firstRef : this.frame.aminoAcid(codon);
  }

  private alt(codon: number): string {
    return codon === this.first ? this.firstAlt : this.translateAlt(codon);
  }

  private translateAlt(codon: number): string {
    const shift = this.growth / 3;
    const isShifted = Number.isInteger(shift) && codon > this.last + shift;
    return this.frame.aminoAcid(codon, this.edits, isShifted ? shift : 0);
  }

  private single(terms: Term[], form: ProteinChange['form'], codon: number): ProteinChange {
    return { terms, form, codon, removed: this.ref(codon), added: this.alt(codon) || UNKNOWN };
  }

  /** `limit` is the last codon that was compared. */
  private unchanged(limit: number): ProteinChange | undefined {
    const { frame, first, growth } = this;
    if (limit === frame.last && this.ref(limit) === STOP)
      return this.single(['stop_retained_variant'], 'same', limit);
    // The annotated part of a partial gene ends before the indel shows.
    if (growth !== 0) return undefined;
    const isStart = first === 0 && frame.hasStart();
    return this.single([isStart ? 'start_retained_variant' : 'synonymous_variant'], 'same', first);
  }

  /** The codons from `codon` to the first stop of the edited RNA, unless an unknown codon comes first. */
  private findStop(codon: number): number | undefined {
    const end = this.frame.last + Math.max(0, this.growth) + MAX_EXTENSION;
    for (let at = codon; at < end; at++) {
      const aminoAcid = this.alt(at);
      if (aminoAcid === STOP) return at - codon;
      if (aminoAcid === '' || aminoAcid === UNKNOWN) break;
    }
    return undefined;
  }

  /** The stop is the first codon to change. */
  private atStop(codon: number): ProteinChange {
    const { growth } = this;
    if (growth === 0 && this.alt(codon) === UNKNOWN)
      return this.single(['coding_sequence_variant'], 'replaced', codon);
    const stopAfter = this.findStop(codon);
    if (stopAfter === growth / 3) return this.inFrame(codon);
    const terms: Term[] = growth % 3 === 0 ? ['stop_lost'] : ['stop_lost', 'frameshift_variant'];
    return { ...this.single(terms, 'extended', codon), stopAfter };
  }

  private frameshift(codon: number): ProteinChange {
    const stopAfter = this.findStop(codon);
    return stopAfter === 0
      ? this.single(['frameshift_variant', 'stop_gained'], 'replaced', codon)
      : { ...this.single(['frameshift_variant'], 'shifted', codon), stopAfter };
  }

  private inFrame(codon: number): ProteinChange {
    const { frame } = this;
    const shift = this.growth / 3;
    let end = Math.max(this.last + 1, codon, codon - shift);
    if (end > frame.last && this.alt(frame.last + shift) !== STOP && this.ref(frame.last) === STOP)
      return this.throughStop(codon);
    while (
      end > codon &&
      end + shift > codon &&
      agree(this.ref(end - 1), this.alt(end + shift - 1))
    )
      end--;
    const removed = this.refs(codon, Math.min(end, frame.last + 1));
    const added = this.alts(codon, end + shift);
    const indel: Term[] = shift === 0 ? [] : [shift > 0 ? 'inframe_insertion' : 'inframe_deletion'];
    if (added === STOP) return this.single(['stop_gained', ...indel], 'replaced', codon);
    const change: ProteinChange = { terms: indel, form: 'replaced', codon, removed, added };
    if (added.endsWith(STOP)) indel.unshift('stop_gained');
    else if (shift === 0) indel.push(substitutionTerm(removed, added));
    else if (removed === '' && codon >= shift && this.refs(codon - shift, codon) === added)
      change.form = 'duplicated';
    return change;
  }

  /** The last amino acids go, and the stop with them. */
  private throughStop(codon: number): ProteinChange {
    const stopAfter = this.findStop(codon);
    const { last } = this.frame;
    const isEarly = stopAfter !== undefined && codon + stopAfter < last + this.growth / 3;
    if (stopAfter === 0 && isEarly) return this.single(['stop_gained'], 'replaced', codon);
    const change = { form: 'replaced', codon } as const;
    // The bases after the gene bring a stop in time, so the protein lacks only what was deleted.
    if (stopAfter === 0)
      return { ...change, terms: ['inframe_deletion'], removed: this.refs(codon, last), added: '' };
    const added = stopAfter === undefined ? UNKNOWN : this.alts(codon, codon + stopAfter + 1);
    const terms: Term[] = [isEarly ? 'stop_gained' : 'stop_lost'];
    return { ...change, terms, removed: this.refs(codon, last + 1), added };
  }

  private refs(from: number, to: number): string {
    let text = '';
    for (let codon = from; codon < to; codon++) text += this.ref(codon);
    return text;
  }

  /** Ends early at a stop. */
  private alts(from: number, to: number): string {
    let text = '';
    for (let codon = from, last = ''; codon < to && last !== STOP; codon++)
      text += last = this.alt(codon);
    return text;
  }
}

function substitutionTerm(removed: string, added: string): Term {
  if ((removed + added).includes(UNKNOWN)) return 'coding_sequence_variant';
  return removed.includes(STOP) ? 'stop_lost' : 'missense_variant';
}

/** `edits` are in offsets, sorted and apart. Undefined if they change no whole codon of a partial gene. */
export function proteinChange(frame: ReadingFrame, edits: Edit[]): ProteinChange | undefined {
  return new Comparison(frame, edits).change();
}
