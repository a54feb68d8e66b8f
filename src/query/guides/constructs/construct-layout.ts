// Learns from a batch of reads how a file holds its constructs.
import { fragmentCount, type Fragments } from '../../../formats/reads/fragments.js';
import { FLANK_LENGTH } from '../flanks.js';
import { learnLayouts } from '../layout.js';
import { MAX_DISTANCE, UNMATCHED } from '../outcome.js';
import { findArrangements } from './arrangements.js';
import { ConstructMatcher } from './construct-matcher.js';
import type { Designs } from './designs.js';
import { learnFiller } from './filler.js';
import { findSites, GuideSpotter, isAt, type Sighting, type Site } from './sites.js';
import { basesOf, cutReads, type Slot, type Slots } from './slots.js';

/** A site is matched with its flanks and the optional G, which are too short to hold the next guide. */
const FLANK_BASES = FLANK_LENGTH + 1;
/** The last fragments of each batch are checked against the layout, and a quarter may disagree. */
const FRAGMENTS_CHECKED = 32;
const MAX_STRAYS = FRAGMENTS_CHECKED / 4;

export class ConstructLayouts {
  private readonly spotter: GuideSpotter;
  private readonly matcher: ConstructMatcher;

  constructor(private readonly designs: Designs) {
    this.spotter = new GuideSpotter(designs.library);
    this.matcher = new ConstructMatcher(designs, MAX_DISTANCE);
  }

  learn(fragments: Fragments): Slots[] {
    const seen = Array.from({ length: fragmentCount(fragments) }, (_, i) =>
      this.spotter.sightings(fragments, i),
    );
    const sites = findSites(seen);
    return findArrangements(seen, sites, this.designs).map((arrangement) => {
      const slots = arrangement.map((site, place) =>
        site in sites ? this.slotAt(fragments, seen, sites[site], place) : null,
      );
      if (this.designs.hasShorter) this.learnFillers(fragments, slots);
      return slots;
    });
  }

  /** False if the batch ends with guides in other sites, as where two runs were joined. */
  stillHold(fragments: Fragments, arrangements: Slots[]): boolean {
    const count = fragmentCount(fragments);
    let strays = 0;
    for (let i = Math.max(0, count - FRAGMENTS_CHECKED); i < count; i++) {
      const sightings = this.spotter.sightings(fragments, i);
      const fills = (slot: Slot | null, place: number): boolean =>
        slot !== null && sightings.some((each) => each.place === place && isAt(each, slot.site));
      const filled = Math.max(0, ...arrangements.map((slots) => slots.filter(fills).length));
      const guides = new Set(
        sightings.map(({ place, guide }) => this.designs.sequence(place, guide)),
      );
      if (filled < Math.min(guides.size, this.designs.places)) strays++;
    }
    return strays <= MAX_STRAYS;
  }

  private slotAt(fragments: Fragments, seen: Sighting[][], site: Site, place: number): Slot {
    const { mate, first, last } = site;
    const { lengths } = this.designs.library.places[place].tables;
    const end = last + lengths.findLastIndex((guides) => guides > 0);
    const window = { mate, from: Math.max(0, first - FLANK_BASES), to: end + FLANK_BASES };
    const holding = [...seen.keys()].filter((i) =>
      seen[i].some((each) => each.place === place && isAt(each, site)),
    );
    const reads = cutReads(fragments, window, holding);
    // A guide elsewhere in the window belongs to another slot, so later batches may add no layout.
    const learnt = { ...learnLayouts(this.matcher.matchers[place], reads, {}), mates: [] };
    return { site, end, window, learnt, gap: { mate, from: first, to: end }, filler: [] };
  }

  private learnFillers(fragments: Fragments, slots: Slots): void {
    const outcomes = slots.map(
      (slot, place) => slot && this.matcher.matchSlot(fragments, place, slot),
    );
    const withGuides = [...Array(fragmentCount(fragments)).keys()].filter((i) =>
      outcomes.some((own) => own && own[i] >= 0),
    );
    for (const [place, slot] of slots.entries()) {
      if (!slot) continue;
      const ends = slots.flatMap((other) =>
        other?.site.mate === slot.site.mate && other.end <= slot.site.first ? other.end : [],
      );
      if (ends.length > 0) slot.gap.from = Math.max(...ends);
      const gaps = (isEmpty: boolean): Uint8Array[] =>
        withGuides
          .filter((i) => (outcomes[place]?.[i] === UNMATCHED) === isEmpty)
          .map((i) => basesOf(fragments, slot.gap, i));
      slot.filler = learnFiller(gaps(true), gaps(false));
    }
  }
}
