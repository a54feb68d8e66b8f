// What the changes in one transcript do to it, as rows of `effects`.
import type { Feature } from '../../seq/features.js';
import type { Effect } from '../../storage/sqlite/genome/effect-store.js';
import { type CodingEffect, codingEffects } from './coding-effects.js';
import { dnaName } from './hgvs.js';
import type { Placement } from './placement.js';
import { touches } from './strands.js';
import { IMPACTS, RANKS, type Term } from './terms.js';
import type { Span } from './transcript.js';

export function geneName({ gene, locusTag, transcript, product }: Feature): string | undefined {
  return gene ?? locusTag ?? transcript ?? product;
}

export function biotypeOf({ kind, pseudo }: Feature): string {
  if (pseudo) return 'pseudogene';
  return kind === 'CDS' ? 'protein_coding' : kind;
}

/** Whether a change takes all that codes, or all of an RNA that codes for nothing. */
function isAblation({ transcript, pieces }: Span, { judged }: Placement): boolean {
  const core = transcript.pieces.filter(({ isCoding }) => isCoding === transcript.isCoding);
  return core.every(
    (piece) => pieces.includes(piece) && judged.from <= piece.from && piece.to <= judged.to,
  );
}

/** A large change breaks a gene if it lands in its product, unless the protein only gains or loses a stretch. */
function breakTerm(span: Span, placement: Placement, coding?: CodingEffect): Term | undefined {
  const { judged, terms } = placement;
  const product = span.transcript.isCoding
    ? 'coding_sequence_variant'
    : 'non_coding_transcript_exon_variant';
  const takesStart = judged.from < span.from && touches(judged, span.from, span.to);
  if (takesStart && span.pieces.some(({ from }, i) => i > 0 && from > span.pieces[i - 1].to))
    return 'feature_truncation';
  if (!terms.includes(product)) return undefined;
  const staysInFrame = coding && IMPACTS[coding.protein.terms[0]] !== 'HIGH';
  if (staysInFrame && judged.to <= span.to && !judged.inserted.includes('N')) return undefined;
  const grows = judged.inserted.length > judged.to - judged.from || placement.change.isUnresolved;
  return grows ? 'feature_elongation' : 'feature_truncation';
}

function allTerms(span: Span, placement: Placement, coding?: CodingEffect): Term[] {
  const { change, judged } = placement;
  if (coding && placement.terms.length === 1 && !change.isLarge) return coding.protein.terms;
  if (judged.to - judged.from > 1 && isAblation(span, placement)) return ['transcript_ablation'];
  const terms = new Set(placement.terms);
  if (coding || terms.has('start_lost')) terms.delete('coding_sequence_variant');
  for (const term of coding?.protein.terms ?? []) terms.add(term);
  const broken = change.isLarge ? breakTerm(span, placement, coding) : undefined;
  if (broken) terms.add(broken);
  return [...terms].sort((a, b) => RANKS[a] - RANKS[b]);
}

/** What is said of the protein where translation cannot tell. */
function unknownProtein(span: Span, terms: Term[]): string | undefined {
  if (!span.transcript.isCoding) return undefined;
  if (terms[0] === 'transcript_ablation') return 'p.0';
  if (terms.includes('start_lost')) return 'p.Met1?';
  return IMPACTS[terms[0]] === 'HIGH' || terms.includes('coding_sequence_variant')
    ? 'p.?'
    : undefined;
}

/** An effect for each placement. They are in the order of transcription. */
export function geneEffects(span: Span, placements: Placement[]): Effect[] {
  const { feature, isCoding } = span.transcript;
  const translated = isCoding ? codingEffects(span, placements) : undefined;
  return placements.map((placement) => {
    const terms = allTerms(span, placement, translated?.get(placement));
    const coding = terms[0] === 'transcript_ablation' ? undefined : translated?.get(placement);
    return {
      gene: geneName(feature),
      locusTag: feature.locusTag,
      product: feature.product,
      transcript: feature.transcript,
      biotype: biotypeOf(feature),
      terms: terms.length === 1 ? terms[0] : terms.join('&'),
      impact: IMPACTS[terms[0]],
      codon: coding && coding.protein.codon + 1,
      proteinLength: coding?.proteinLength,
      aaRef: coding?.protein.removed,
      aaAlt: coding?.protein.added,
      codonRef: coding?.codonRef,
      codonAlt: coding?.codonAlt,
      hgvsC: dnaName(span, placement.named, placement.change.isUnresolved),
      hgvsP: coding ? coding.hgvsP : unknownProtein(span, terms),
      aaChange: coding?.aaChange,
      note: coding?.notes.length ? coding.notes.join('&') : undefined,
    };
  });
}
