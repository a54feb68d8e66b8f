// The events that reads show one junction at a time: inversions, long insertions and duplications, and other joins.
import { lowerBound } from '../../../../seq/sorted.js';
import type { EventKind, Findings } from '../events.js';
import type { End } from '../pairs.js';
import {
  countReads,
  isNear,
  quantile,
  type ReadDeparture,
  type ReadIndex,
  SCATTER,
} from './read-index.js';

/** The two junctions of an inversion between inverted repeats may lie this far apart. */
const MAX_REPEAT = 6000;
/** What an inversion may lose or double at its ends. */
const MAX_END_CHANGE = 200;
/** The edge of a stretch with no reads lies within this many positions of where they are clipped. */
const GAP_MARGIN = 200;
/** The reads that a lone end needs, as a share of those beside it. */
const LONE_SHARE = 0.3;

/** A place that several reads leave towards one side. */
interface Pile extends End {
  departures: ReadDeparture[];
}

/** Reads that join the same two ends, the lower one first. */
interface Join {
  ends: [End, End];
  departures: ReadDeparture[];
}

/** The commonest of some numbers, or the middle one of those that tie. */
function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b));
  return quantile(
    values.filter((value) => counts.get(value) === most),
    0.5,
  );
}

/** Splits a list wherever a number of its items jumps by more than SCATTER. */
function runsOf<Item>(items: Item[], numberOf: (item: Item) => number): Item[][] {
  const runs: Item[][] = [];
  const sorted = items.toSorted((a, b) => numberOf(a) - numberOf(b));
  for (const [i, item] of sorted.entries()) {
    if (i > 0 && numberOf(item) - numberOf(sorted[i - 1]) <= SCATTER)
      runs[runs.length - 1].push(item);
    else runs.push([item]);
  }
  return runs;
}

function signed({ boundary, side }: End): number {
  return side * boundary;
}

/** The departures that no event has explained yet. */
export class LooseEnds {
  private readonly used = new Set<ReadDeparture>();

  constructor(readonly index: ReadIndex) {}

  use(departures: ReadDeparture[]): void {
    for (const each of departures) this.used.add(each);
  }

  /** Takes out all that leave near an end. */
  useAt(end: End): void {
    this.use(this.index.leaving(end));
  }

  piles(): Pile[] {
    const free = this.index.departures.filter((each) => !this.used.has(each));
    return runsOf(free, signed)
      .map((departures) => {
        const boundary = commonest(departures.map((each) => each.boundary));
        return { boundary, side: departures[0].side, departures };
      })
      .filter((pile) => this.index.isEnough(countReads(pile.departures), pile))
      .sort((a, b) => a.boundary - b.boundary);
  }

  /** Those whose two ends are both loose, the one with the most reads first. */
  joins(): Join[] {
    const isLoose = ({ read, mate }: ReadDeparture): boolean =>
      mate !== undefined &&
      this.index.departuresOf(read, mate).some((each) => !this.used.has(each));
    const mateOf = (each: ReadDeparture): End => each.mate ?? each;
    return this.piles()
      .map(({ departures }) =>
        departures.filter((each) => mateOf(each).boundary > each.boundary && isLoose(each)),
      )
      .flatMap((departures) => runsOf(departures, (each) => signed(mateOf(each))))
      .map((departures): Join => {
        const boundary = commonest(departures.map((each) => each.boundary));
        const exact = departures.filter((each) => each.boundary === boundary);
        const far = commonest(exact.map((each) => mateOf(each).boundary));
        const [{ side }] = departures;
        return {
          ends: [
            { boundary, side },
            { boundary: far, side: mateOf(exact[0]).side },
          ],
          departures,
        };
      })
      .filter(({ ends, departures }) =>
        ends.every((end) => this.index.isEnough(countReads(departures), end)),
      )
      .sort((a, b) => b.departures.length - a.departures.length);
  }
}

/** Where an inversion's ends are alike, one moves out as the other moves in. So their middle stays. */
function mirrors({ ends: a }: Join, { ends: b }: Join): boolean {
  const [lower, upper] = [0, 1].map((i) => a[i].boundary - b[i].boundary);
  const length = a[1].boundary - a[0].boundary;
  return (
    Math.abs(lower + upper) <= MAX_END_CHANGE && Math.abs(lower) <= Math.min(MAX_REPEAT, length / 2)
  );
}

export function findInversions({ events }: Findings, loose: LooseEnds): void {
  const { index } = loose;
  const joins = loose
    .joins()
    .filter(({ ends: [a, b] }) => a.side === b.side && index.contigOf(a) === index.contigOf(b));
  const twins = new Set(joins.filter(({ ends }) => ends[0].side < 0));
  for (const join of joins.filter(({ ends }) => ends[0].side > 0)) {
    const twin = [...twins].find((other) => mirrors(join, other));
    if (!twin) continue;
    twins.delete(twin);
    const [{ ends }] = [join, twin].sort((a, b) => a.ends[0].boundary - b.ends[0].boundary);
    const splitReads = countReads([...join.departures, ...twin.departures]);
    events.push({
      kind: 'inversion',
      boundaries: ends.map(({ boundary }) => boundary),
      splitReads,
    });
    for (const end of [...join.ends, ...twin.ends]) loose.useAt(end);
  }
}

/** Reads leave one site from both sides, and too few of them come back to tell the sequence. */
export function findOpenInsertions({ events }: Findings, loose: LooseEnds): void {
  const { index } = loose;
  const piles = loose.piles();
  const joins = loose.joins();
  const mateOf = (pile: Pile): End | undefined =>
    joins
      .find(({ ends }) => ends.some((end) => isNear(end, pile)))
      ?.ends.find((end) => !isNear(end, pile));
  for (const [i, pile] of piles.slice(1).entries()) {
    const [leaving, arriving] = pile.side < 0 ? [piles[i], pile] : [pile, piles[i]];
    const from = piles[i].boundary;
    if (leaving.side === arriving.side || pile.boundary - from > SCATTER) continue;
    if (index.contigOf(leaving) !== index.contigOf(arriving)) continue;
    const mates = [leaving, arriving].map(mateOf);
    // Two junctions that join the same two sites are an exchange, not a copy.
    if (mates[0] && mates[1] && Math.abs(mates[0].boundary - mates[1].boundary) <= SCATTER)
      continue;
    const duplicated = leaving.boundary - arriving.boundary;
    events.push({
      kind: 'insertion',
      boundaries: [from],
      mate: mates[0]?.boundary,
      change: { from, to: arriving.boundary, inserted: '', isUnresolved: true, duplicated },
      splitReads: Math.round(
        (countReads(leaving.departures) + countReads(arriving.departures)) / 2,
      ),
      spanning: index.crossing(index.contigOf(leaving), from, pile.boundary).length,
    });
    for (const end of [leaving, arriving, ...mates]) if (end) loose.useAt(end);
  }
}

function kindOf(index: ReadIndex, [lower, upper]: Join['ends']): EventKind {
  if (index.contigOf(lower) !== index.contigOf(upper)) return 'translocation';
  return lower.side < 0 && upper.side > 0 ? 'duplication' : 'junction';
}

/** The joins that are left, and then the ends whose reads go on with unknown sequence. */
export function findJunctions({ events, evidence }: Findings, loose: LooseEnds): void {
  const { index } = loose;
  for (const { ends, departures } of loose.joins()) {
    const boundaries = ends.map(({ boundary }) => boundary);
    events.push({ kind: kindOf(index, ends), boundaries, splitReads: countReads(departures) });
    for (const end of ends) loose.useAt(end);
  }
  const known = Float64Array.from(events.flatMap(({ boundaries }) => boundaries)).sort();
  for (const pile of loose.piles()) {
    const { boundary, departures } = pile;
    const [from, to] = [boundary - GAP_MARGIN, boundary + GAP_MARGIN];
    const splitReads = countReads(departures);
    const isKnown =
      known[lowerBound(known, from)] <= to || evidence.gaps.uncoveredBases(from, to) > 0;
    if (!isKnown && index.isEnough(splitReads, pile, LONE_SHARE))
      events.push({ kind: 'junction', boundaries: [boundary], splitReads });
  }
}
