// Gives each fragment of a batch its outcome. This depends only on the batch and on what the file's
// first batch showed, so it is the same on any thread or engine.
import { type Fragments, fragmentCount, mateOf } from '../../formats/reads/fragments.js';
import {
  INDEL_SHADOW_SHARE,
  layoutsOf,
  type LearntLayouts,
  MIN_OFFSET_SHARE,
  survey,
} from './layout.js';
import { askewReads, between, FIRM_LENGTH, readCount } from './learn-flanks.js';
import type { Layout, Matcher, Sighting } from './matcher.js';
import { AMBIGUOUS, NO_SCORE, STRANGER_SCORE, UNMATCHED } from './outcome.js';

export interface FragmentMatches {
  /** For each fragment, in order: see outcome.ts. */
  outcomes: Int32Array;
  /** Pairs of an ambiguous fragment's number and the outcome that one of its guides would have had. */
  ties: Int32Array;
  /** The layouts that this batch has beyond those that were learnt. */
  newLayouts: Layout[];
}

/** A fragment with no higher score than this is not searched further. */
const SETTLED_SCORE = 1;
/** One in so many inexact reads that fit well is surveyed, to notice a primer that is a little longer. */
const SURVEY_STEP = 64;
/** A new layout needs at least this many reads. */
const MIN_READS = 4;

/** Each fragment's best outcome among the layouts that were tried. */
class BestMatches {
  readonly outcomes: Int32Array;
  readonly scores: Uint8Array;
  private readonly distances: Uint8Array;
  /** How many flanks each fragment's layout lacks. */
  private readonly lacking: Uint8Array;
  private readonly ties = new Map<number, Set<number>>();
  private isEmpty = true;

  constructor(
    private readonly matcher: Matcher,
    private readonly fragments: Fragments,
  ) {
    const count = fragmentCount(fragments);
    this.outcomes = new Int32Array(count).fill(UNMATCHED);
    this.scores = new Uint8Array(count).fill(NO_SCORE);
    this.distances = new Uint8Array(count);
    this.lacking = new Uint8Array(count);
  }

  /** What layouts are compared by. */
  private rankOf(fragment: number): number {
    return this.scores[fragment] + this.distances[fragment] + this.lacking[fragment];
  }

  /** The fragments whose score is at least `least`. */
  withScore(least: number): Int32Array {
    const { scores } = this;
    const found = new Int32Array(scores.length);
    let count = 0;
    for (let i = 0; i < scores.length; i++) {
      found[count] = i;
      count += Number(scores[i] >= least);
    }
    return found.subarray(0, count);
  }

  /** Whether a fragment's guide or its flanks are nearly exact, so that it has the right layout. */
  fitsWell(fragment: number): boolean {
    const score = this.scores[fragment];
    if (score <= SETTLED_SCORE || score === STRANGER_SCORE) return true;
    return (
      this.outcomes[fragment] >= 0 && score + this.lacking[fragment] <= this.distances[fragment] + 1
    );
  }

  /** Of some inexact fragments, those that fit badly and a sample of the rest. */
  doubtful(inexact: Int32Array): Int32Array {
    const found = new Int32Array(inexact.length);
    let count = 0;
    for (let i = 0; i < inexact.length; i++)
      if (i % SURVEY_STEP === 0 || !this.fitsWell(inexact[i])) found[count++] = inexact[i];
    return found.subarray(0, count);
  }

  try(layout: Layout, maxDistance: number, only?: Int32Array): void {
    const { matcher } = this;
    matcher.use(layout);
    const reads = { ...mateOf(this.fragments, layout.mate), only };
    const { outcomes, scores, distances, ties } = matcher.search(reads, maxDistance);
    const lacking = Number(!layout.flanks?.before) + Number(!layout.flanks?.after);
    if (this.isEmpty && !only) {
      this.outcomes.set(outcomes);
      this.scores.set(scores);
      this.distances.set(distances);
      this.lacking.fill(lacking);
      for (const [fragment, guides] of ties) this.ties.set(fragment, guides);
      this.isEmpty = false;
      return;
    }
    for (let i = 0; i < outcomes.length; i++) {
      const fragment = only ? only[i] : i;
      const rank = scores[i] + distances[i] + lacking;
      if (outcomes[i] === UNMATCHED || rank > this.rankOf(fragment)) continue;
      const known = this.outcomes[fragment];
      if (rank < this.rankOf(fragment)) {
        this.distances[fragment] = distances[i];
        this.lacking[fragment] = lacking;
        this.scores[fragment] = scores[i];
        this.outcomes[fragment] = outcomes[i];
        if (outcomes[i] === AMBIGUOUS) this.ties.set(fragment, ties.get(i) ?? new Set());
      } else if (known >= 0 && outcomes[i] >= 0 && known >> 2 !== outcomes[i] >> 2) {
        this.outcomes[fragment] = AMBIGUOUS;
        this.ties.set(fragment, new Set([known, outcomes[i]]));
      }
    }
  }

  tiePairs(): Int32Array {
    return Int32Array.from(
      [...this.ties]
        .filter(([fragment]) => this.outcomes[fragment] === AMBIGUOUS)
        .flatMap(([fragment, guides]) => [...guides].flatMap((outcome) => [fragment, outcome])),
    );
  }
}

/** How far a sighting is from the layouts' nearest offset. */
function shiftOf({ strand, start }: Sighting, layouts: Layout[]): number {
  let shift = Infinity;
  for (const { forward, reverse } of layouts)
    for (const offset of strand ? reverse : forward)
      shift = Math.min(shift, Math.abs(offset - start));
  return shift;
}

/** The sightings of those reads that have no guide at a known offset, damaged or not. */
function elsewhere(sightings: Sighting[], known: Layout[]): Sighting[] {
  const placed = new Set<number>();
  for (const layout of known) {
    const own = layout.flanks ? between(sightings, layout.flanks, 2) : sightings;
    for (const each of own) if (shiftOf(each, [layout]) === 0) placed.add(each.read);
  }
  const rest = sightings.filter(({ read }) => !placed.has(read));
  const askew = new Set(known.flatMap(({ flanks }) => (flanks ? askewReads(rest, flanks) : [])));
  return rest.filter(({ read }) => !askew.has(read));
}

/** Whether more guides lie elsewhere than damaged reads account for. */
function hasChanged(strays: Sighting[], known: Layout[], best: BestMatches): boolean {
  const { length } = best.scores;
  let [near, far] = [0, 0];
  for (const each of strays) {
    if (best.fitsWell(each.read)) near += SURVEY_STEP;
    else if (shiftOf(each, known) > 1) far++;
    else near++;
  }
  return (
    far >= Math.max(MIN_READS, MIN_OFFSET_SHARE * length) ||
    near >= Math.max(MIN_READS, 2 * INDEL_SHADOW_SHARE * length)
  );
}

/** Counts the odd read whose guide lies at a rare offset, exact and between exact flanks. */
function rescue(strays: Sighting[], mate: number, learnt: LearntLayouts, best: BestMatches): void {
  const lost = strays.filter(({ read }) => !best.fitsWell(read));
  for (const { flanks } of learnt.layouts) {
    if (!flanks || flanks.before.length + flanks.after.length < FIRM_LENGTH) continue;
    const placed = between(lost, flanks);
    if (placed.length === 0) continue;
    const [forward, reverse] = [0, 1].map((strand) =>
      [...new Set(placed.filter((each) => each.strand === strand).map(({ start }) => start))].sort(
        (a, b) => a - b,
      ),
    );
    const only = Int32Array.from(new Set(placed.map(({ read }) => read)));
    best.try({ mate, forward, reverse, flanks }, 0, only);
  }
}

export function matchFragments(
  matcher: Matcher,
  fragments: Fragments,
  learnt: LearntLayouts,
): FragmentMatches {
  const { maxDistance } = matcher;
  const best = new BestMatches(matcher, fragments);
  // The search for distant guides is slow, so with several layouts it waits until all have been tried.
  const near = Math.min(maxDistance, SETTLED_SCORE);
  const isSingle = learnt.layouts.length === 1;
  for (const layout of learnt.layouts) best.try(layout, isSingle ? maxDistance : near);
  const inexact = best.withScore(1);
  const doubtful = best.doubtful(inexact);
  const newLayouts: Layout[] = [];
  for (const mate of learnt.mates) {
    const known = learnt.layouts.filter((layout) => layout.mate === mate);
    const straysIn = (only: Int32Array): Sighting[] =>
      elsewhere(survey(matcher, fragments, mate, learnt, { only }), known);
    const strays = straysIn(doubtful);
    if (hasChanged(strays, known, best)) {
      const all = straysIn(inexact);
      for (const { layout } of layoutsOf(all, mate, learnt, readCount(all))) {
        best.try(layout, near, inexact);
        newLayouts.push(layout);
      }
    }
    rescue(strays, mate, learnt, best);
  }
  const waiting = isSingle ? newLayouts : [...learnt.layouts, ...newLayouts];
  if (maxDistance > near && waiting.length > 0) {
    const unsettled = best.withScore(SETTLED_SCORE + 1);
    for (const layout of waiting) best.try(layout, maxDistance, unsettled);
  }
  return { outcomes: best.outcomes, ties: best.tiePairs(), newLayouts };
}
