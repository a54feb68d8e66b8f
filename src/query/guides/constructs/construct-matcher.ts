// Puts the guides of a fragment's slots together into one outcome.
import { GUIDE_SEPARATOR } from '../../../formats/genes/constructs.js';
import { fragmentCount, type Fragments } from '../../../formats/reads/fragments.js';
import { decodeBases, KNOWN } from '../../../seq/bases.js';
import { matchFragments } from '../match-fragments.js';
import { Matcher } from '../matcher.js';
import { AMBIGUOUS, MAX_DISTANCE, UNMATCHED } from '../outcome.js';
import type { Outcomes } from '../tally.js';
import { countGuides, type Designs, NO_GUIDE } from './designs.js';
import { showsFiller } from './filler.js';
import { basesOf, cutReads, type Slot, type Slots } from './slots.js';

/** What a fragment is under one arrangement. Between equally good readings, the later kind wins. */
const [NOTHING, RECOMBINED, DESIGNED, GARBLED, UNSETTLED] = [0, 1, 2, 3, 4];
/** A guide that was found outweighs any edits. */
const GUIDE_SCORE = 1024;
/** A match with this many edits may be one of chance, in the vector. */
const CHANCE_EDITS = 2;

interface Reading {
  kind: number;
  score: number;
  /** For a designed construct, as in outcome.ts; the distance is that of its worst guide. */
  outcome: number;
  guides: Int32Array;
}

/** One arrangement, and a batch's outcomes in each of its slots. */
interface Matched {
  slots: Slots;
  outcomes: (Int32Array | undefined)[];
  fillers: Set<number>[];
  /** A fuller arrangement uses these sites too, so they hold constructs that are shorter. */
  isShortened: boolean;
}

function isPartOf(slots: Slots, fuller: Slots): boolean {
  const [own, others] = [slots, fuller].map((each) => each.filter((slot) => slot !== null));
  const isSame = ({ site: a }: Slot, { site: b }: Slot): boolean =>
    a.mate === b.mate && a.strand === b.strand && a.first === b.first;
  return (
    own.length < others.length && own.some((slot) => others.some((other) => isSame(slot, other)))
  );
}

export class ConstructMatcher {
  readonly matchers: Matcher[];
  /** Scratch, for the fragment in hand. */
  private readonly edits: Int32Array;
  private readonly readings: Reading[];

  constructor(
    private readonly designs: Designs,
    private readonly maxDistance: number,
  ) {
    // A guide with too many edits to count must still not pass for an empty place.
    const distance = designs.hasShorter ? MAX_DISTANCE : maxDistance;
    this.matchers = designs.library.places.map(({ tables }) => new Matcher(tables, distance));
    this.edits = new Int32Array(designs.places);
    this.readings = [0, 1].map(() => ({
      kind: NOTHING,
      score: 0,
      outcome: UNMATCHED,
      guides: new Int32Array(designs.places),
    }));
  }

  /** The outcome of each fragment's guide in one slot. */
  matchSlot(fragments: Fragments, place: number, { window, learnt }: Slot): Int32Array {
    return matchFragments(this.matchers[place], cutReads(fragments, window), learnt).outcomes;
  }

  match(fragments: Fragments, arrangements: Slots[]): Outcomes {
    const matched = arrangements.map((slots): Matched => ({
      slots,
      outcomes: slots.map((slot, place) =>
        slot ? this.matchSlot(fragments, place, slot) : undefined,
      ),
      fillers: slots.map((slot) => new Set(slot?.filler)),
      isShortened: arrangements.some((other) => isPartOf(slots, other)),
    }));
    const outcomes = new Int32Array(fragmentCount(fragments));
    const [texts, recombined]: [string[], number[]] = [[], []];
    for (let i = 0; i < outcomes.length; i++) {
      const { kind, outcome, guides } = this.bestReading(fragments, i, matched);
      outcomes[i] = kind === DESIGNED ? outcome : kind === UNSETTLED ? AMBIGUOUS : UNMATCHED;
      if (outcomes[i] !== UNMATCHED) continue;
      recombined.push(Number(kind === RECOMBINED));
      const parts =
        kind === RECOMBINED
          ? Array.from(guides, (guide, place) => this.designs.sequence(place, guide))
          : (arrangements[0] ?? []).map((slot) => (slot ? lettersAt(fragments, slot, i) : ''));
      texts.push(parts.join(GUIDE_SEPARATOR));
    }
    const offsets = new Int32Array(texts.length + 1);
    for (const [i, { length }] of texts.entries()) offsets[i + 1] = offsets[i] + length;
    const text = new TextEncoder().encode(texts.join(''));
    return { outcomes, unmatched: { text, offsets, recombined: Uint8Array.from(recombined) } };
  }

  private bestReading(fragments: Fragments, i: number, matched: Matched[]): Reading {
    let [best, next] = this.readings;
    best.kind = NOTHING;
    best.score = 0;
    for (const arrangement of matched) {
      this.read(fragments, i, arrangement, next);
      if (next.kind === NOTHING || next.score < best.score) continue;
      if (next.score > best.score || next.kind > best.kind) [best, next] = [next, best];
      else if (
        next.kind === DESIGNED &&
        best.kind === DESIGNED &&
        next.outcome >> 2 !== best.outcome >> 2
      )
        best.kind = UNSETTLED;
    }
    return best;
  }

  private read(fragments: Fragments, i: number, matched: Matched, reading: Reading): void {
    const { designs, edits } = this;
    const { guides } = reading;
    let isTied = false;
    reading.score = 0;
    for (let place = 0; place < guides.length; place++) {
      const outcome = matched.outcomes[place]?.[i] ?? UNMATCHED;
      guides[place] = outcome >= 0 ? outcome >> 2 : NO_GUIDE;
      edits[place] = outcome >= 0 ? outcome & 3 : 0;
      if (outcome === UNMATCHED) continue;
      isTied ||= outcome < 0;
      reading.score += GUIDE_SCORE - (outcome < 0 ? MAX_DISTANCE : edits[place]);
    }
    if (isTied || reading.score === 0) {
      reading.kind = isTied ? UNSETTLED : NOTHING;
      return;
    }
    const shortened = designs.hasShorter ? this.dropFalseGuides(guides, matched.slots) : undefined;
    const construct = designs.find(guides);
    const completed =
      construct === undefined ? this.complete(fragments, i, matched, guides) : undefined;
    let worst = 0;
    for (const count of edits) worst = Math.max(worst, count);
    const found = countGuides(guides);
    if (worst > this.maxDistance) reading.kind = GARBLED;
    else if (shortened !== undefined) reading.kind = shortened;
    else if (completed !== undefined) reading.kind = DESIGNED;
    else {
      const doubt = found < guides.length ? this.doubt(fragments, i, matched, guides) : undefined;
      const isPart =
        found === 1 || (found < guides.length && designs.completions(guides).length > 0);
      reading.kind = doubt ?? (construct !== undefined ? DESIGNED : isPart ? NOTHING : RECOMBINED);
    }
    const counted = construct ?? completed;
    reading.outcome = counted === undefined ? UNMATCHED : (counted << 2) | worst;
  }

  /** The one construct that has these guides, if its others lie where the fragment does not reach. */
  private complete(
    fragments: Fragments,
    i: number,
    { slots, isShortened }: Matched,
    guides: Int32Array,
  ): number | undefined {
    const found = countGuides(guides);
    const longer = found < guides.length ? this.designs.completions(guides) : [];
    if (longer.length !== 1) return undefined;
    const isUnread = (slot: Slot | null): boolean => {
      if (!slot) return !isShortened;
      // Where other reads show a second guide, one guide alone may be half of a recombinant.
      const beyond = { mate: slot.site.mate, from: slot.end, to: slot.end + 1 };
      return found > 1 && basesOf(fragments, beyond, i).length === 0;
    };
    const isCertain = this.designs
      .guidesOf(longer[0])
      .every((guide, place) => guide === guides[place] || isUnread(slots[place]));
    return isCertain ? longer[0] : undefined;
  }

  /**
   * A short construct may seem to have one guide more: the other mate reads its last guide again, or
   * the vector resembles a guide. Drops such a guide, and returns the kind of reading if that settles it.
   */
  private dropFalseGuides(guides: Int32Array, slots: Slots): number | undefined {
    const { designs, edits } = this;
    const isDesigned = designs.find(guides) !== undefined;
    for (let place = guides.length - 1; place > 0; place--) {
      const guide = guides[place];
      if (guide === NO_GUIDE) continue;
      const isEcho = slots.some(
        (other, at) =>
          at < place &&
          other?.site.mate !== slots[place]?.site.mate &&
          other?.site.strand !== slots[place]?.site.strand &&
          designs.sequence(at, guides[at]) === designs.sequence(place, guide),
      );
      if (!isEcho && (isDesigned || edits[place] < CHANCE_EDITS)) continue;
      guides[place] = NO_GUIDE;
      const isShorter =
        designs.find(guides) !== undefined && (isEcho || designs.completions(guides).length === 0);
      if (isShorter && !isDesigned) {
        edits[place] = 0;
        return DESIGNED;
      }
      guides[place] = guide;
      if (isShorter) return UNSETTLED;
    }
    return undefined;
  }

  /** Why guides that leave a place empty may be part of a longer construct, if they may. */
  private doubt(
    fragments: Fragments,
    i: number,
    matched: Matched,
    guides: Int32Array,
  ): number | undefined {
    const { slots, fillers, isShortened } = matched;
    if (
      !isShortened &&
      countGuides(guides) === 1 &&
      slots.includes(null) &&
      this.designs.isInLonger(guides)
    )
      return UNSETTLED;
    // If the first place is empty then the construct ends there, so later ones need no proof.
    const place = this.designs.firstLacking(guides);
    if (place < 0) return undefined;
    const slot = slots[place];
    if (!slot) return isShortened ? undefined : UNSETTLED;
    const gap = basesOf(fragments, slot.gap, i);
    if (showsFiller(gap, fillers[place])) return undefined;
    const unknown = gap.filter((base) => base < KNOWN).length;
    if (gap.length < slot.gap.to - slot.gap.from || unknown > MAX_DISTANCE) return UNSETTLED;
    return fillers[place].size > 0 ? GARBLED : undefined;
  }
}

function lettersAt(fragments: Fragments, { site, end }: Slot, fragment: number): string {
  return decodeBases(basesOf(fragments, { mate: site.mate, from: site.first, to: end }, fragment));
}
