// Which site holds the guide of which place. An *arrangement* has a site, or none, for each place.
// A run may have several, such as one for each strand. Many libraries use the same guides in every
// place, so only whole constructs can show the arrangement.
import { MIN_GUIDE_LENGTH } from '../../../formats/genes/guide-list.js';
import { countGuides, type Designs, NO_GUIDE } from './designs.js';
import { isAt, type Sighting, type Site } from './sites.js';

/** Each place's site, by its number. */
export type Arrangement = number[];
export const NO_SITE = -1;

/** An arrangement needs this share of the fragments that hold a construct. */
const MIN_SHARE = 0.01;
/** Where both mates read a guide, the earlier site is kept unless another is this much better. */
const CLEARLY_BETTER = 1.2;
/** Known sites in a new order must have this share of their constructs unexplained so far. */
const MIN_SHARE_NEW = 0.9;
/** Bounds the work on a read that is full of tiled guides. */
const MAX_COMBINATIONS = 4096;

/** One fragment's sightings, and the arrangements under which they are a construct. */
interface Witness {
  sightings: Sighting[];
  arrangements: Arrangement[];
}

function sizeOf(arrangement: Arrangement): number {
  return arrangement.filter((site) => site !== NO_SITE).length;
}

function haveSameSites(a: Arrangement, b: Arrangement): boolean {
  return a.toSorted().join() === b.toSorted().join();
}

/** The ways to read a fragment as a construct, or as part of one, of as many guides as can be. */
function waysToRead(
  sightings: Sighting[],
  sites: Site[],
  designs: Designs,
  inPart: boolean,
): Arrangement[] {
  const siteOf = (each?: Sighting): number =>
    each ? sites.findIndex((site) => isAt(each, site)) : NO_SITE;
  let choices: (Sighting | undefined)[][] = [[]];
  for (let place = 0; place < designs.places; place++) {
    const own = sightings.filter((each) => each.place === place && siteOf(each) !== NO_SITE);
    choices = choices.slice(0, MAX_COMBINATIONS).flatMap((chosen) => {
      // Guides of one gene often overlap, so one stretch of a read may show two.
      const isFree = ({ mate, offset }: Sighting): boolean =>
        !chosen.some(
          (other) => other?.mate === mate && Math.abs(other.offset - offset) < MIN_GUIDE_LENGTH,
        );
      const next = [...own.filter(isFree), ...(designs.hasShorter || inPart ? [undefined] : [])];
      return next.map((each) => [...chosen, each]);
    });
  }
  const ways = choices.flatMap((chosen) => {
    const guides = Int32Array.from(chosen, (each) => each?.guide ?? NO_GUIDE);
    if (countGuides(guides) === 0) return [];
    const fits =
      designs.find(guides) !== undefined || (inPart && designs.completions(guides).length > 0);
    return fits ? [chosen.map(siteOf)] : [];
  });
  const most = Math.max(...ways.map(sizeOf));
  return ways.filter((way) => sizeOf(way) === most);
}

/** A recombinant is explained too, so that it never passes for a construct in another arrangement. */
function explains(
  known: Arrangement,
  { sightings, arrangements }: Witness,
  sites: Site[],
): boolean {
  const isFilled = (place: number): boolean =>
    known[place] !== NO_SITE &&
    sightings.some((each) => each.place === place && isAt(each, sites[known[place]]));
  return arrangements.some((way) =>
    way.every((site, place) => site === NO_SITE || isFilled(place)),
  );
}

interface Candidate {
  arrangement: Arrangement;
  count: number;
}

/** The arrangements that about the most fragments show. */
function commonest(witnesses: Witness[]): Candidate[] {
  const counts = new Map<string, Candidate>();
  for (const { arrangements } of witnesses) {
    for (const [key, arrangement] of new Map(arrangements.map((way) => [way.join(), way])))
      counts.set(key, { arrangement, count: (counts.get(key)?.count ?? 0) + 1 });
  }
  const most = Math.max(...[...counts.values()].map(({ count }) => count));
  return [...counts.values()].filter(({ count }) => CLEARLY_BETTER * count >= most);
}

function earliestSites(candidates: Candidate[]): Candidate {
  const inOrder = candidates.toSorted(({ arrangement: a }, { arrangement: b }) => {
    const place = a.findIndex((site, at) => site !== b[at]);
    return a[place] - b[place];
  });
  // The order of the same sites is a matter of fact, which even a few constructs settle.
  return inOrder
    .filter(({ arrangement }) => haveSameSites(arrangement, inOrder[0].arrangement))
    .reduce((best, other) => (other.count > best.count ? other : best));
}

/** A read that shows part of a construct has its guides in order, from the end where it starts. */
function nearestEnds(candidates: Candidate[], sites: Site[]): Candidate {
  const cost = ({ arrangement }: Candidate): number =>
    arrangement.reduce((sum, site, place) => {
      if (site === NO_SITE) return sum;
      const isOutOfOrder = arrangement.slice(0, place).some((earlier) => earlier > site);
      const fromEnd = sites[site].strand ? arrangement.length - 1 - place : place;
      return sum + fromEnd + (isOutOfOrder ? arrangement.length ** 2 : 0);
    }, 0);
  return candidates.reduce((best, other) => (cost(other) < cost(best) ? other : best));
}

/** False for the mirror images of designs, which recombination makes from guides that serve several places. */
function isNew({ arrangement, count }: Candidate, found: Arrangement[], all: Witness[]): boolean {
  if (!found.some((known) => haveSameSites(known, arrangement))) return true;
  const key = arrangement.join();
  const showing = all.filter(({ arrangements }) => arrangements.some((way) => way.join() === key));
  return count >= MIN_SHARE_NEW * showing.length;
}

export function findArrangements(
  fragments: Sighting[][],
  sites: Site[],
  designs: Designs,
): Arrangement[] {
  const found: Arrangement[] = [];
  const witnessesOf = (inPart: boolean): Witness[] =>
    fragments
      .map((sightings) => ({
        sightings,
        arrangements: waysToRead(sightings, sites, designs, inPart),
      }))
      .filter(({ arrangements }) => arrangements.length > 0);
  const addOfSize = (witnesses: Witness[], size: number, inPart = false): void => {
    const own = witnesses.filter(({ arrangements }) => sizeOf(arrangements[0]) === size);
    const minCount = Math.max(own.length < 100 ? 1 : 2, MIN_SHARE * own.length);
    for (let left = own; ;) {
      left = left.filter((witness) => !found.some((known) => explains(known, witness, sites)));
      if (left.length === 0) return;
      const best = inPart ? nearestEnds(commonest(left), sites) : earliestSites(commonest(left));
      if (best.count < minCount || !isNew(best, found, own)) return;
      // Parts of constructs are too little evidence that one site serves two places.
      if (
        inPart &&
        found.flat().some((site) => site !== NO_SITE && best.arrangement.includes(site))
      )
        return;
      found.push(best.arrangement);
    }
  };
  // Longer constructs come first, since most arrangements of shorter ones are part of theirs.
  const whole = witnessesOf(false);
  for (let size = designs.places; size > 1; size--) addOfSize(whole, size);
  if (found.length === 0) {
    const parts = witnessesOf(true);
    for (let size = designs.places - 1; size > 0; size--) addOfSize(parts, size, true);
  }
  addOfSize(whole, 1);
  return found;
}
