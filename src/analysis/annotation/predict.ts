// Predicts the effects of one contig's variants. Start reading here.
import { extentsOf, type Feature } from '../../seq/features.js';
import type { Effect, VariantAllele } from '../../storage/sqlite/genome/effect-store.js';
import { type Change, changesOf, editOf } from './changes.js';
import { geneEffects } from './gene-effects.js';
import { GeneMap, type MappedSpan } from './gene-map.js';
import { intergenicEffect } from './intergenic.js';
import { loneSubstitution } from './lone-substitution.js';
import { place, type Placement } from './placement.js';
import { type ContigSequence, StrandAxis, touches } from './strands.js';
import { RANKS, type Term } from './terms.js';
import { type Span, Transcript } from './transcript.js';

interface Hit {
  span: Span;
  effect: Effect;
}

/** A change that waits for the spans it touches to be judged. */
interface Pending {
  change: Change;
  spans: number;
  hits: Hit[];
}

/** A span that later changes may yet touch, up to `end`. */
interface OpenSpan {
  span: Span;
  end: number;
  members: { placement: Placement; pending: Pending }[];
}

type Take = (variant: VariantAllele, effects: Effect[]) => void;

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

/** Goes along a contig, and judges a gene once it has all its changes; so few are held at a time. */
class Sweep {
  private open: OpenSpan[] = [];

  constructor(
    private readonly genes: GeneMap,
    private readonly length: number,
    private readonly take: Take,
  ) {}

  /** `isAlone` says that no other change comes within a codon of this one. */
  add(change: Change, isAlone: boolean): void {
    const from = change.from - change.left;
    const spans = this.genes.overlapping(from, change.to + change.right);
    const plain = isAlone && spans.length === 1 && loneSubstitution(spans[0], change);
    if (plain) return this.take(change.variants[0], [plain]);
    this.closeBefore(from - 1);
    const pending: Pending = { change, spans: 0, hits: [] };
    for (const near of spans) {
      const placement = place(near.span, change, near.turn);
      if (placement.terms.length === 0) continue;
      pending.spans++;
      this.opened(near).members.push({ placement, pending });
    }
    if (pending.spans > 0) return;
    for (const variant of change.variants)
      this.take(variant, [intergenicEffect(this.genes, change)]);
  }

  closeBefore(position: number): void {
    if (this.open.every(({ end }) => end >= position)) return;
    for (const open of this.open) if (open.end < position) this.judge(open);
    this.open = this.open.filter(({ end }) => end >= position);
  }

  private opened({ span, from, to }: MappedSpan): OpenSpan {
    let open = this.open.find((each) => each.span === span);
    // A gene across the origin is met again at the contig's end.
    if (!open) this.open.push((open = { span, end: from < 0 ? this.length : to, members: [] }));
    return open;
  }

  private judge({ span, members }: OpenSpan): void {
    members.sort(
      ({ placement: a }, { placement: b }) =>
        a.stored.from - b.stored.from || a.stored.to - b.stored.to,
    );
    const effects = geneEffects(
      span,
      members.map(({ placement }) => placement),
    );
    for (let i = 0; i < members.length; i++) {
      const { pending } = members[i];
      pending.hits.push({ span, effect: effects[i] });
      if (pending.hits.length === pending.spans) this.finish(pending);
    }
  }

  private finish({ change: { variants }, hits }: Pending): void {
    if (hits.length > 1) hits.sort(byGravity);
    for (const variant of variants) {
      const own = variants.length > 1 ? ownHits(hits, variant) : hits;
      this.take(
        variant,
        own.map(({ effect }) => effect),
      );
    }
  }
}

/** Gives each variant's effects to `take`, gravest first. */
export function predictEffects(
  contig: ContigSequence,
  features: Feature[],
  variants: VariantAllele[],
  take: Take,
): void {
  const axes = { '+': new StrandAxis(contig, '+'), '-': new StrandAxis(contig, '-') };
  const spans = features
    .filter(({ kind }) => kind !== 'mobile_element')
    .flatMap((feature) => new Transcript(feature, axes).spans);
  const sweep = new Sweep(new GeneMap(contig, spans), contig.length, take);
  let previous: Change | undefined;
  // The furthest that any change before `previous` reaches.
  let reach = -Infinity;
  const addPrevious = (nextFrom: number): void => {
    if (!previous) return;
    sweep.add(previous, previous.from - reach >= 2 && nextFrom - previous.to >= 2);
    reach = Math.max(reach, previous.to + previous.right);
  };
  for (const change of changesOf(axes['+'], variants)) {
    addPrevious(change.from - change.left);
    previous = change;
  }
  addPrevious(Infinity);
  sweep.closeBefore(Infinity);
}
