// Traces an insertion to the stretches of the reference that it may be a copy of, and spells it.
import { decodeBases, LETTERS, reverseComplement, sameBase } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import { type ClipHit, matchClip } from './clip-search.js';
import type { ClipCluster } from './clips.js';
import type { Evidence, Source } from './events.js';
import { flankOf } from './junctions.js';
import type { End } from './pairs.js';

/** Reads leave the reference rightwards at the first cluster, and come back at the second. */
export type Site = [leaving: ClipCluster, arriving: ClipCluster];

/** Where a site's reads enter and leave a stretch of the reference. */
export type Copy = [entry: ClipHit, exit: ClipHit];

/** Shorter repeats vary in their number of units, which two clips do not show. */
const MIN_COPY = 200;
const MAX_COPY = 20_000;
/** The score that a copy needs beyond what chance gives once. */
const MARGIN = 4;
/** The same for an element that is known to move, as few places are tried. */
const MIN_KNOWN_SCORE = 11;
/** A clip of this length has been found wherever it fits. */
const LONG_CLIP = 25;
/** A site and an element's end may be alike for this many bases. */
const MAX_HOMOLOGY = 8;
const SHIFTS = Array.from({ length: 2 * MAX_HOMOLOGY + 1 }, (_, i) => i - MAX_HOMOLOGY);
/** Votes for an allele that are one copy's own, as shares of the mean depth and of all the votes. */
const COPY_VOTES = { depth: 0.2, errors: 0.01 };
/** A position has votes for each base code, and then for an indel. */
const INDEL = 4;
const ALLELES = 5;
/** Copies whose lengths differ by more than this share are not one element. */
const MAX_LENGTH_SPREAD = 0.02;

function spanOf([entry, exit]: [End, End]): number {
  return (entry.boundary - exit.boundary) * entry.side;
}

export function sourceOf([entry, exit]: Copy): Source {
  return entry.side < 0
    ? { from: entry.boundary, to: exit.boundary, strand: '+' }
    : { from: exit.boundary, to: entry.boundary, strand: '-' };
}

/** The copies that fit best. If none fits exactly, the next best may as well be the source. */
function likeliest(copies: Copy[]): Copy[] {
  const mismatches = ([entry, exit]: Copy): number => entry.mismatches + exit.mismatches;
  const fewest = Math.min(...copies.map(mismatches));
  return copies
    .filter((copy) => mismatches(copy) <= 1.5 * fewest)
    .sort((a, b) => mismatches(a) - mismatches(b));
}

function isElsewhere(copy: Copy, [leaving, arriving]: Site): boolean {
  const { from, to } = sourceOf(copy);
  return to <= leaving.boundary + MAX_HOMOLOGY || from >= arriving.boundary - MAX_HOMOLOGY;
}

/** The stretches that start with one of a site's clips and end with the other. */
export function findCopies(
  genome: Genome,
  site: Site,
  entries: ClipHit[],
  exits: ClipHit[],
): Copy[] {
  const copies = entries.flatMap((entry): Copy[] => {
    const fitting = exits
      .map((exit): Copy => [entry, exit])
      .filter((copy) => {
        const [span, exit] = [spanOf(copy), copy[1]];
        return (
          exit.side !== entry.side &&
          span >= MIN_COPY &&
          span <= MAX_COPY &&
          genome.contigAt(entry.boundary) === genome.contigAt(exit.boundary) &&
          entry.score + exit.score >= Math.log2(2 * genome.length * span) / 2 + MARGIN
        );
      });
    return fitting.filter((copy) => isElsewhere(copy, site));
  });
  // A stretch from the start of one copy to the end of the next is no copy.
  const sources = copies.map(sourceOf);
  const holdsAnother = ({ from, to }: Source): boolean =>
    sources.some(
      (each) => each.from >= from && each.to <= to && to - from > 2 * (each.to - each.from),
    );
  return likeliest(copies.filter((_, i) => !holdsAnother(sources[i])));
}

/** The copies, among those that other sites have shown, that fit a site whose clips are short. */
export function matchKnownCopies(genome: Genome, site: Site, known: Source[]): Copy[] {
  if (site.every(({ bases }) => bases.length >= LONG_CLIP)) return [];
  const near = (cluster: ClipCluster, { boundary, side }: End): ClipHit | undefined =>
    SHIFTS.map((shift) => matchClip(genome, cluster, { boundary: boundary + shift, side }))
      .filter((hit) => hit !== undefined)
      .sort((a, b) => b.score - a.score)[0];
  const copies = known.flatMap(({ from, to }) => {
    const ends: End[] = [
      { boundary: from, side: -1 },
      { boundary: to, side: 1 },
    ];
    return [ends, ends.toReversed()].flatMap(([first, last]): Copy[] => {
      const [entry, exit] = [near(site[0], first), near(site[1], last)];
      return entry && exit && entry.score + exit.score >= MIN_KNOWN_SCORE ? [[entry, exit]] : [];
    });
  });
  return likeliest(copies.filter((copy) => isElsewhere(copy, site)));
}

/**
 * How many aligned bases before a clip are the element's own, as they happen to match the site. An
 * element reaches as far as its copies are alike, so one copy cannot tell.
 */
export function sharedBases(genome: Genome, { inner }: ClipCluster, hits: ClipHit[]): number {
  const beyond = hits.map(({ boundary, side }) =>
    flankOf(genome, { boundary, side: side > 0 ? -1 : 1 }, MAX_HOMOLOGY),
  );
  const isShared = (i: number): boolean => beyond.every((flank) => sameBase(flank[i], inner[i]));
  let shared = 0;
  while (hits.length > 1 && shared < MAX_HOMOLOGY && isShared(shared)) shared++;
  return shared;
}

/** What two sequences have in common, at the length of the first. */
function commonLetters(a: string, b: string): string {
  if (a.length === b.length)
    return Array.from(a, (base, i) => (base === b[i] ? base : 'N')).join('');
  let [head, tail] = [0, 0];
  const most = Math.min(a.length, b.length) - 1;
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return a.slice(0, head) + 'N'.repeat(a.length - head - tail) + a.slice(a.length - tail);
}

/**
 * The sequence of copies of one length. The new copy's reads lie on them too, so a base is known
 * only where all their reads agree, and the reference's copies do as well.
 */
function spellAlike({ genome, calls, meanDepth }: Evidence, sources: Source[]): string {
  const length = sources[0].to - sources[0].from;
  const sums = new Float64Array(ALLELES * length);
  const copies = sources.map(({ from, to, strand }) => {
    calls.votes(from, to).forEach((votes, i) => {
      const at = ALLELES * (strand === '+' ? i : length - 1 - i);
      const complement = strand === '+' ? 0 : 3;
      for (let code = 0; code < 4; code++) sums[at + (code ^ complement)] += votes[code];
      sums[at + INDEL] += votes[INDEL];
    });
    const bases = genome.unpack(from, to);
    return decodeBases(strand === '+' ? bases : reverseComplement(bases));
  });
  return Array.from(copies[0], (letter, i) => {
    if (copies.some((letters) => letters[i] !== letter)) return 'N';
    let all = 0;
    for (let allele = 0; allele < ALLELES; allele++) all += sums[ALLELES * i + allele];
    const least = Math.max(2, COPY_VOTES.depth * meanDepth + COPY_VOTES.errors * all);
    let seen = '';
    for (let allele = 0; allele < ALLELES; allele++)
      if (sums[ALLELES * i + allele] >= least) seen += LETTERS[allele] ?? 'N';
    return seen.length === 1 ? seen : 'N';
  }).join('');
}

/** What a copy of any of some sources is sure to be, if they are one element. Else undefined. */
export function spellSources(evidence: Evidence, sources: Source[]): string | undefined {
  const byLength = new Map<number, Source[]>();
  for (const source of sources) {
    const length = source.to - source.from;
    byLength.set(length, [...(byLength.get(length) ?? []), source]);
  }
  const lengths = [...byLength.keys()];
  if (Math.max(...lengths) > (1 + MAX_LENGTH_SPREAD) * Math.min(...lengths)) return undefined;
  return [...byLength.values()]
    .sort((a, b) => b.length - a.length)
    .map((alike) => spellAlike(evidence, alike))
    .reduce(commonLetters);
}
