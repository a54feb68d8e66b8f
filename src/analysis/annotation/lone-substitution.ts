// Most variants change one base of an ordinary codon. This shortcut gives them the effect that the
// general way would, in a fraction of its time.
import type { Effect } from '../../storage/sqlite/genome/effect-store.js';
import type { Change } from './changes.js';
import { biotypeOf, geneName } from './gene-effects.js';
import type { MappedSpan } from './gene-map.js';
import { geneticCode, STOP } from './genetic-codes.js';
import { threeLetters } from './hgvs.js';
import { IMPACTS, type Term } from './terms.js';

/** A base this far inside a coding piece is clear of start and stop codons, splice regions and slips. */
const MARGIN = 12;

/** Undefined unless the shortcut applies. No other change may lie within two bases. */
export function loneSubstitution({ span, turn }: MappedSpan, change: Change): Effect | undefined {
  const { axis, pieces, transcript } = span;
  const { feature } = transcript;
  if (change.to - change.from !== 1 || change.inserted.length !== 1 || change.isLarge) return;
  const at = axis.isReverse ? axis.contig.length - change.to - turn : change.from + turn;
  const piece = pieces.find(({ from, to }) => from + MARGIN <= at && at < to - MARGIN);
  if (!piece?.isCoding || feature.exceptions) return;

  const { phase = 0, translationTable = 1, partial3 } = feature;
  const offset = piece.offset + at - piece.from;
  const place = (offset - phase) % 3;
  const base = axis.read(change.inserted);
  let codonRef = '';
  let codonAlt = '';
  for (let i = at - place; i < at - place + 3; i++) {
    if (i !== at && axis.contig.uncalledAt(axis.position(i)) !== undefined) return;
    const letter = axis.letterAt(i);
    codonRef += letter;
    codonAlt += i === at ? base : letter;
  }
  const { aminoAcids } = geneticCode(translationTable);
  const aaRef = aminoAcids.get(codonRef);
  const aaAlt = aminoAcids.get(codonAlt);
  if (aaRef === undefined || aaAlt === undefined || aaRef === STOP) return;

  const codon = (offset - phase - place) / 3 + 1;
  let term: Term = aaAlt === STOP ? 'stop_gained' : 'missense_variant';
  if (aaAlt === aaRef) term = 'synonymous_variant';
  return {
    gene: geneName(feature),
    locusTag: feature.locusTag,
    product: feature.product,
    transcript: feature.transcript,
    biotype: biotypeOf(feature),
    terms: term,
    impact: IMPACTS[term],
    codon,
    proteinLength: Math.floor((transcript.length - phase) / 3) - (partial3 ? 0 : 1),
    aaRef,
    aaAlt,
    codonRef,
    codonAlt,
    hgvsC: `c.${offset + 1}${codonRef[place]}>${base}`,
    hgvsP: `p.${threeLetters(aaRef)}${codon}${aaAlt === aaRef ? '=' : threeLetters(aaAlt)}`,
    aaChange: `${aaRef}${codon}${aaAlt}`,
    note: undefined,
  };
}
