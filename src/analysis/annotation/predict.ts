// Predicts the effects of one contig's variants. Start reading here.
import { extentsOf, type Feature } from '../../seq/features.js';
import type { Effect, VariantAllele } from '../../storage/sqlite/genome/effect-store.js';
import { type Change, changesOf, editOf } from './changes.js';
import { geneEffects } from './gene-effects.js';
import { GeneMap } from './gene-map.js';
import { intergenicEffect } from './intergenic.js';
import { place, type Placement } from './placement.js';
import { type ContigSequence, StrandAxis, touches } from './strands.js';
import { RANKS, type Term } from './terms.js';
import { type Span, Transcript } from './transcript.js';

interface Hit {
  span: Span;
  effect: Effect;
}

/** The changes in each span that has any, in the order of transcription. */
function placeChanges(genes: GeneMap, changes: Change[]): Map<Span, Placement[]> {
  const placed = new Map<Span, Placement[]>();
  for (const change of changes) {
    const near = genes.overlapping(change.from - change.left, change.to + change.right);
    for (const { span, turn } of near) {
      const placement = place(span, change, turn);
      if (placement.terms.length === 0) continue;
      const others = placed.get(span);
      if (others) others.push(placement);
      else placed.set(span, [placement]);
    }
  }
  for (const placements of placed.values())
    placements.sort((a, b) => a.stored.from - b.stored.from || a.stored.to - b.stored.to);
  return placed;
}

function hitsOf(placed: Map<Span, Placement[]>): Map<Change, Hit[]> {
  const hits = new Map<Change, Hit[]>();
  for (const [span, placements] of placed) {
    geneEffects(span, placements).forEach((effect, i) => {
      const others = hits.get(placements[i].change);
      if (others) others.push({ span, effect });
      else hits.set(placements[i].change, [{ span, effect }]);
    });
  }
  return hits;
}

/** Of a change with several rows, each row names the genes in its own stretch. */
function ownHits(hits: Hit[], variant: VariantAllele): Hit[] {
  const edit = editOf(variant);
  return hits.filter(({ span }) =>
    extentsOf(span.transcript.feature).some((extent) => touches(edit, ...extent)),
  );
}

/** The gravest first; then by position, the longest of a gene's transcripts first. */
function byGravity(a: Hit, b: Hit): number {
  const rank = ({ effect }: Hit): number => RANKS[effect.terms.split('&', 1)[0] as Term];
  const start = ({ span }: Hit): number => span.axis.flip(span.from, span.to)[0];
  const sameGene = a.effect.gene === b.effect.gene;
  return (
    rank(a) - rank(b) ||
    (sameGene ? b.span.transcript.length - a.span.transcript.length : start(a) - start(b))
  );
}

/** Gives each variant's effects to `take`, gravest first. */
export function predictEffects(
  contig: ContigSequence,
  features: Feature[],
  variants: VariantAllele[],
  take: (variant: VariantAllele, effects: Effect[]) => void,
): void {
  const axes = { '+': new StrandAxis(contig, '+'), '-': new StrandAxis(contig, '-') };
  const spans = features
    .filter(({ kind }) => kind !== 'mobile_element')
    .flatMap((feature) => new Transcript(feature, axes).spans);
  const genes = new GeneMap(contig, spans);
  const changes = changesOf(axes['+'], variants);
  const hits = hitsOf(placeChanges(genes, changes));
  for (const change of changes) {
    const all = hits.get(change) ?? [];
    if (all.length > 1) all.sort(byGravity);
    for (const variant of change.variants) {
      const own = change.variants.length > 1 ? ownHits(all, variant) : all;
      if (own.length > 0)
        take(
          variant,
          own.map(({ effect }) => effect),
        );
      else if (all.length === 0) take(variant, [intergenicEffect(genes, change)]);
    }
  }
}
