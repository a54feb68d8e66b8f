// Translates the changes in one coding transcript, together where they share a codon.
import { proteinName, shortName } from './hgvs.js';
import { isTranslatable, type Placement, splice } from './placement.js';
import { type ProteinChange, proteinChange } from './protein-change.js';
import { ReadingFrame } from './reading-frame.js';
import type { Edit } from './strands.js';
import type { Span } from './transcript.js';

export type Note = 'joint' | 'uncalled_base' | 'unphased' | 'alternative_start' | 'frame_restored';

export interface CodingEffect {
  protein: ProteinChange;
  proteinLength: number;
  hgvsP: string;
  aaChange: string;
  /** Only of substitutions. */
  codonRef?: string;
  codonAlt?: string;
  notes: Note[];
}

/** Changes that are judged as one. `last` is the last codon that any may lie in. */
interface Group {
  placements: Placement[];
  edits: Edit[];
  last: number;
}

/** `placements` are in the order of transcription. */
function groupByCodon(span: Span, frame: ReadingFrame, placements: Placement[]): Group[] {
  const groups: Group[] = [];
  let open: Group | undefined;
  for (const placement of placements) {
    const { change, stored, named, judged, upstream, terms } = placement;
    if (change.isUnresolved || !isTranslatable(span, judged, terms)) continue;
    // Only as stored is an indel sure to lie clear of the substitutions in its repeat.
    const joins = change.isFixed && (judged === stored || isTranslatable(span, stored));
    const edits = splice(span, joins ? stored : judged);
    const last = frame.codonOf(edits[edits.length - 1].to + named.to - stored.to - 1);
    const group = { placements: [placement], edits, last };
    const first = frame.codonOf(edits[0].from - upstream);
    if (
      joins &&
      open &&
      first <= open.last &&
      open.edits[open.edits.length - 1].to <= edits[0].from
    ) {
      open.placements.push(placement);
      open.edits.push(...edits);
      open.last = Math.max(open.last, last);
    } else {
      groups.push(group);
      if (joins) open = group;
    }
  }
  return groups;
}

/** The offsets in the codons of some edits that they leave alone, and where the sample has no one base. */
function uncalledOffsets(frame: ReadingFrame, edits: Edit[]): { offset: number; call: string }[] {
  const { transcript } = frame;
  const { contig } = transcript.pieces[0].axis;
  const found = [];
  let offset = Math.max(0, frame.offsetOf(frame.codonOf(edits[0].from)));
  const end = frame.offsetOf(frame.codonOf(edits[edits.length - 1].to - 1) + 1);
  for (let i = 0; i <= edits.length; offset = edits[i++]?.to) {
    for (const to = Math.min(edits[i]?.from ?? end, transcript.length); offset < to; offset++) {
      const call = contig.uncalledAt(transcript.positionOf(offset));
      if (call !== undefined) found.push({ offset, call });
    }
  }
  return found;
}

function judge(frame: ReadingFrame, group: Group): CodingEffect | undefined {
  const { isPassing, variants } = group.placements[0].change;
  const notes: Note[] = group.placements.length > 1 ? ['joint'] : [];
  let { edits } = group;
  for (const { offset, call } of uncalledOffsets(frame, edits)) {
    // A diploid's IUPAC code is a second variant, which may lie on the other chromosome.
    const isHeterozygous = call !== 'N' && call !== '-' && variants[0].genotype.includes('/');
    const note = isHeterozygous ? 'unphased' : 'uncalled_base';
    if (!notes.includes(note)) notes.push(note);
    if (isHeterozygous || !isPassing) continue;
    edits = [...edits, { from: offset, to: offset + 1, inserted: 'N' }];
    edits.sort((a, b) => a.from - b.from || a.to - b.to);
  }
  const protein = proteinChange(frame, edits);
  if (!protein) return undefined;
  const isSubstitution = edits.every(({ from, to, inserted }) => to - from === inserted.length);
  const codonAlt = isSubstitution ? frame.bases(protein.codon, edits) : undefined;
  if (protein.terms[0] === 'start_retained_variant' && frame.bases(0, edits) !== 'ATG')
    notes.push('alternative_start');
  return {
    protein,
    proteinLength: frame.last + Number(frame.transcript.feature.partial3 === true),
    hgvsP: proteinName(frame, protein),
    aaChange: shortName(frame, protein),
    codonRef: isSubstitution ? frame.bases(protein.codon) : undefined,
    codonAlt,
    notes,
  };
}

/** Notes the frameshifts that cancel out before the shifted frame meets a stop. */
function noteRestoredFrames(frame: ReadingFrame, judged: [Group, CodingEffect][]): void {
  let run: [Group, CodingEffect][] = [];
  for (const entry of judged) {
    const isShift = (effect: CodingEffect): boolean =>
      effect.protein.terms.includes('frameshift_variant');
    if (!entry[0].placements[0].change.isFixed || (run.length === 0 && !isShift(entry[1])))
      continue;
    run.push(entry);
    if (run.length === 1 || !isShift(entry[1])) continue;
    const together = proteinChange(
      frame,
      run.flatMap(([{ edits }]) => edits),
    );
    if (together?.terms.includes('frameshift_variant')) continue;
    if (together?.terms.includes('stop_gained')) return;
    for (const [, effect] of run) if (isShift(effect)) effect.notes.push('frame_restored');
    run = [];
  }
}

/** Leaves out the placements that translation cannot judge. They are in the order of transcription. */
export function codingEffects(span: Span, placements: Placement[]): Map<Placement, CodingEffect> {
  const frame = new ReadingFrame(span.transcript);
  const effects = new Map<Placement, CodingEffect>();
  const judged: [Group, CodingEffect][] = [];
  for (const group of groupByCodon(span, frame, placements)) {
    const effect = judge(frame, group);
    if (!effect) continue;
    judged.push([group, effect]);
    for (const placement of group.placements) effects.set(placement, effect);
  }
  noteRestoredFrames(frame, judged);
  return effects;
}
