// Names of changes, in the nomenclature of the Human Genome Variation Society.
import { STOP } from './genetic-codes.js';
import type { ProteinChange } from './protein-change.js';
import type { ReadingFrame } from './reading-frame.js';
import type { Edit } from './strands.js';
import type { Span } from './transcript.js';

/** A longer insertion is given by its length. */
const MAX_BASES = 100;
const MAX_AMINO_ACIDS = 33;

const NAMES = new Map(
  'AAla RArg NAsn DAsp CCys QGln EGlu GGly HHis IIle LLeu KLys MMet FPhe PPro SSer TThr WTrp YTyr VVal USec OPyl *Ter'
    .split(' ')
    .map((entry) => [entry[0], entry.slice(1)]),
);

function offsetName({ transcript: { length } }: Span, offset: number): string {
  if (offset < 0) return String(offset);
  return offset < length ? String(offset + 1) : `*${offset - length + 1}`;
}

/** A base of an intron counts from the nearer exon. */
function baseName(span: Span, at: number): string {
  const { pieces } = span;
  let i = 0;
  while (i < pieces.length - 1 && at >= pieces[i].to) i++;
  const { from, offset } = pieces[i];
  if (i === 0 || at >= from) return offsetName(span, offset + at - from);
  const [past, before] = [at - pieces[i - 1].to + 1, from - at];
  return past <= before
    ? `${offsetName(span, offset - 1)}+${past}`
    : `${offsetName(span, offset)}-${before}`;
}

function rangeName(span: Span, from: number, to: number): string {
  const first = baseName(span, from);
  return to - from === 1 ? first : `${first}_${baseName(span, to - 1)}`;
}

/** `edit` lies on the span's axis, as far to the 3' end as it can. */
export function dnaName(span: Span, { from, to, inserted }: Edit, isUnresolved: boolean): string {
  const { axis, transcript } = span;
  const prefix = transcript.isCoding ? 'c.' : 'n.';
  const size = inserted.length;
  const bases = isUnresolved ? 'N[?]' : size > MAX_BASES ? `N[${size}]` : inserted;
  if (to > from) {
    const range = prefix + rangeName(span, from, to);
    if (size === 0) return `${range}del`;
    const isSingle = to - from === 1 && bases.length === 1;
    return isSingle ? `${range}${axis.letterAt(from)}>${bases}` : `${range}delins${bases}`;
  }
  return !isUnresolved && axis.has(from - size) && axis.letters(from - size, from) === inserted
    ? `${prefix}${rangeName(span, from - size, from)}dup`
    : `${prefix}${rangeName(span, from - 1, from + 1)}ins${bases}`;
}

export function threeLetters(aminoAcids: string): string {
  let text = '';
  for (let i = 0; i < aminoAcids.length; i++) text += NAMES.get(aminoAcids[i]) ?? 'Xaa';
  return text;
}

function oneLetter(aminoAcids: string): string {
  return aminoAcids;
}

function spellChange(
  frame: ReadingFrame,
  { form, codon, removed, added, stopAfter }: ProteinChange,
  spell: (aminoAcids: string) => string,
): string {
  const size = added.length;
  if (form !== 'replaced' && form !== 'duplicated') {
    const site = spell(removed) + (codon + 1);
    if (form === 'no-start') return `${site}?`;
    if (form === 'same') return site + (spell === oneLetter ? added : '=');
    // A frameshift counts its first changed codon as 1, and an extension the one after the old stop.
    const stop = stopAfter === undefined ? '?' : stopAfter + Number(form === 'shifted');
    return `${site}${spell(added)}${form === 'shifted' ? 'fs' : 'ext'}${spell(STOP)}${stop}`;
  }
  if (removed.length === 1 && size === 1) return spell(removed) + (codon + 1) + spell(added);
  const residue = (at: number): string => spell(frame.aminoAcid(at)) + (at + 1);
  const range = (from: number, to: number): string =>
    to - from === 1 ? residue(from) : `${residue(from)}_${residue(to - 1)}`;
  if (form === 'duplicated') return `${range(codon - size, codon)}dup`;
  const byLength = added.endsWith(STOP) ? spell(STOP) + size : `${spell('X')}[${size}]`;
  const inserted = size > MAX_AMINO_ACIDS ? byLength : spell(added);
  if (removed !== '')
    return `${range(codon, codon + removed.length)}del${size > 0 ? `ins${inserted}` : ''}`;
  return codon > 0
    ? `${range(codon - 1, codon + 1)}ins${inserted}`
    : `${residue(0)}delins${inserted}${spell(frame.aminoAcid(0))}`;
}

/** Such as `p.Ser450Leu`. */
export function proteinName(frame: ReadingFrame, change: ProteinChange): string {
  return `p.${spellChange(frame, change, threeLetters)}`;
}

/** Such as `S450L`. */
export function shortName(frame: ReadingFrame, change: ProteinChange): string {
  return spellChange(frame, change, oneLetter);
}
