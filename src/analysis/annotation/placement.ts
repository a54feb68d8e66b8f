// Where a change lies in a transcript: which exons, introns and splice sites it touches.
import type { Change } from './changes.js';
import { type Edit, slide, touches } from './strands.js';
import { RANKS, type Term } from './terms.js';
import type { Piece, Span } from './transcript.js';

/** A shorter gap between coding pieces is where a ribosome skips, or the annotation mends a frame. */
const MIN_INTRON = 12;
/** Bases at each end of an intron: the splice site, and the splice region inside and outside. */
const SPLICE_SITE = 2;
const REGION_IN_INTRON = 8;
const REGION_IN_EXON = 3;

/** A change, on a span's axis. */
export interface Placement {
  change: Change;
  /** As the variant spells it, as HGVS does, and as it is judged. */
  stored: Edit;
  named: Edit;
  judged: Edit;
  /** How far `stored` can slide towards the 5' end. */
  upstream: number;
  /** What `judged` touches. `coding_sequence_variant` stands for what translation has yet to tell. */
  terms: Term[];
}

/** Bases inserted at the edge of an exon join it, since the splice site stays whole. */
function isIn({ pieces }: Span, i: number, edit: Edit): boolean {
  const { from, to, isCoding } = pieces[i];
  if (edit.from < edit.to) return touches(edit, from, to);
  const takesEdge = (neighbour?: Piece): boolean =>
    neighbour !== undefined && (!isCoding || neighbour.isCoding);
  if (edit.from === from) return takesEdge(pieces[i - 1]);
  return edit.from === to ? takesEdge(pieces[i + 1]) : touches(edit, from, to);
}

function exonTerm({ transcript }: Span, { isCoding, offset }: Piece): Term {
  if (isCoding) return 'coding_sequence_variant';
  if (!transcript.isCoding) return 'non_coding_transcript_exon_variant';
  return offset < 0 ? '5_prime_UTR_variant' : '3_prime_UTR_variant';
}

function intronTerms(span: Span, edit: Edit, from: number, to: number): Term[] {
  const terms: Term[] = touches(edit, from, to) ? ['intron_variant'] : [];
  if (to - from < MIN_INTRON || span.transcript.feature.pseudo) return terms;
  if (touches(edit, from, from + SPLICE_SITE)) terms.push('splice_donor_variant');
  else if (touches(edit, from - REGION_IN_EXON, from + REGION_IN_INTRON))
    terms.push('splice_region_variant');
  if (touches(edit, to - SPLICE_SITE, to)) terms.push('splice_acceptor_variant');
  else if (touches(edit, to - REGION_IN_INTRON, to + REGION_IN_EXON))
    terms.push('splice_region_variant');
  return terms;
}

function termsOf(span: Span, edit: Edit): Term[] {
  const { pieces, transcript } = span;
  const terms: Term[] = [];
  if (!touches(edit, span.from, span.to)) return terms;
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i];
    if (isIn(span, i, edit)) terms.push(exonTerm(span, piece));
    const isFirstCoding = piece.isCoding && piece.offset === 0;
    if (isFirstCoding && edit.from < piece.from && edit.to > piece.from)
      terms.push(transcript.feature.partial5 ? 'feature_truncation' : 'start_lost');
    if (i === 0 || pieces[i - 1].to >= piece.from) continue;
    terms.push(...intronTerms(span, edit, pieces[i - 1].to, piece.from));
    const next = pieces.find((later, j) => j > i && later.from > pieces[j - 1].to);
    if (next && edit.from <= piece.from && edit.to >= pieces[pieces.indexOf(next) - 1].to)
      terms.push('exon_loss_variant');
  }
  return terms;
}

/** Degrees of harm, above 1 for bases that do not code and 0 for none. */
const RECODES = 2;
const BREAKS = 3;

function harm(terms: Term[]): number {
  if (terms.length === 1 && terms[0] === 'coding_sequence_variant') return RECODES;
  if (terms.some((term) => RANKS[term] <= RANKS.start_lost)) return BREAKS;
  if (terms.includes('coding_sequence_variant')) return RECODES;
  return terms.length > 0 ? 1 : 0;
}

/**
 * An indel in a repeat gives the same sequence wherever it is put. So it is judged at the place in the
 * repeat where it does least harm: a start codon or splice site that is whole there is whole in the sample.
 * A large deletion stays put, since the repeats at its ends may be genes, of which one copy is lost.
 *
 * `turn` is added to the change's positions, to bring it beside a span across a circle's origin.
 */
export function place(span: Span, change: Change, turn: number): Placement {
  const { axis } = span;
  const [from, to] = axis.flip(change.from + turn, change.to + turn);
  const stored = { from, to, inserted: axis.read(change.inserted) };
  const upstream = axis.isReverse ? change.right : change.left;
  const named = slide(stored, axis.isReverse ? change.left : change.right);
  const staysPut = change.isLarge && from < to;
  let judged = staysPut ? stored : named;
  let terms = termsOf(span, judged);
  const slack = staysPut ? 0 : change.left + change.right;
  for (let back = 1; back <= slack; back++) {
    const other = slide(named, -back);
    const otherTerms = termsOf(span, other);
    if (harm(otherTerms) < harm(terms)) [judged, terms] = [other, otherTerms];
  }
  return { change, stored, named, judged, upstream, terms };
}

/** Whether translation can tell what an edit does: it is in coding bases, and spares the splicing. */
export function isTranslatable(span: Span, edit: Edit, terms = termsOf(span, edit)): boolean {
  return harm(terms) === RECODES;
}

/** An edit in offsets. A base that a slipping ribosome reads twice is substituted twice, but deleted once. */
export function splice(span: Span, edit: Edit): Edit[] {
  const { pieces } = span;
  const isSubstitution = edit.to - edit.from === edit.inserted.length;
  const edits: Edit[] = [];
  for (let i = 0; i < pieces.length; i++) {
    if (!isIn(span, i, edit)) continue;
    const { from: start, to: end, offset } = pieces[i];
    const isReread = !isSubstitution && edits.length > 0;
    const from = Math.min(edit.to, Math.max(edit.from, start, isReread ? pieces[i - 1].to : start));
    const to = i === pieces.length - 1 ? edit.to : Math.min(edit.to, end);
    const own = isSubstitution ? edit.inserted.slice(from - edit.from, to - edit.from) : '';
    const inserted = isSubstitution || edits.length > 0 ? own : edit.inserted;
    edits.push({ from: from - start + offset, to: to - start + offset, inserted });
  }
  return edits;
}
