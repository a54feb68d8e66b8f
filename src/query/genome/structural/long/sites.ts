// Gathers the passages that show one change, and cuts them at the same two positions.
import { decodeBases } from '../../../../seq/bases.js';
import type { Genome } from '../../../../seq/genome.js';
import { lowerBound } from '../../../../seq/sorted.js';
import { type Stretch, Stretches } from '../../../../seq/stretches.js';
import { FIRM_ANCHOR } from '../../records/detours.js';
import { countReads, quantile, type ReadIndex } from './read-index.js';
import type { Block, Passage, ReadSigns } from './read-signs.js';

type ReadPassage = Passage & { read: number };

/** One change, roughly. On a circle, its positions may lie past the ends. */
export interface Site {
  contig: number;
  /** The first is of the commonest shape. */
  passages: ReadPassage[];
  /** Those that spell it, in the sample's order. */
  voters: ReadPassage[];
  /** The change lies within positions [from, to). */
  from: number;
  to: number;
}

/** Passages of one change lie this far apart, and in a repeat further by its length, up to a limit. */
const REACH = { least: 300, most: 3000 };
/** Their lengths differ by so many bases, and by this share of those that are not aligned. */
const LENGTH_ERROR = { bases: 15, share: 0.12 };
/** This share of the passages may start before a site's cut, and this share end after it. */
const OUTLIERS = 0.2;
/** A cut this far past an anchor's end is still about right. */
const MAX_OVERSHOOT = 20;
/** The reference's bases on each side of what is cut out. They let a run at a junction be seen whole. */
const CONTEXT = 16;
/** So many passages choose a site's cut, and so many of those that reach it vote. */
const MAX_CANDIDATES = 64;
const MAX_VOTERS = 24;

function growthOf({ from, to, inserted }: Passage): number {
  return inserted - (to - from);
}

function isAlike(a: Passage, b: Passage): boolean {
  const reach = REACH.least + Math.min(REACH.most, Math.abs(growthOf(a)));
  const unaligned = Math.max(a.inserted, b.inserted, a.from - a.to);
  return (
    a.contig === b.contig &&
    Math.max(Math.abs(a.from - b.from), Math.abs(a.to - b.to)) <= reach &&
    Math.abs(growthOf(a) - growthOf(b)) <= LENGTH_ERROR.bases + LENGTH_ERROR.share * unaligned
  );
}

/** The passages with the same ends and about the same length, each list with its middle one first. */
function groupByShape(passages: ReadPassage[]): ReadPassage[][] {
  const groups: ReadPassage[][] = [];
  passages.sort((a, b) => a.from - b.from || a.to - b.to || a.inserted - b.inserted);
  for (const [i, passage] of passages.entries()) {
    const before = passages[i - 1];
    if (before?.from === passage.from && before.to === passage.to && isAlike(before, passage))
      groups[groups.length - 1].push(passage);
    else groups.push([passage]);
  }
  return groups.map((group) => [...group.splice(group.length >> 1, 1), ...group]);
}

/** The commonest shapes come first, and each other one joins the nearest that is like it. */
function cluster(passages: ReadPassage[]): ReadPassage[][] {
  const groups = groupByShape(passages);
  const starts = groups.map(([{ from }]) => from);
  const clusters = new Map<number, { passages: ReadPassage[]; reads: Set<number> }>();
  for (const i of [...groups.keys()].sort((a, b) => groups[b].length - groups[a].length)) {
    const group = groups[i];
    const reach = REACH.least + REACH.most;
    let nearest = i;
    for (let j = lowerBound(starts, starts[i] - reach); starts[j] <= starts[i] + reach; j++) {
      const other = clusters.get(j);
      if (!other || !isAlike(other.passages[0], group[0])) continue;
      // Two changes of one size may lie close together in the same reads.
      if (group.filter(({ read }) => other.reads.has(read)).length > group.length / 2) continue;
      const distance = (k: number): number => Math.abs(starts[k] - starts[i]);
      if (nearest === i || distance(j) < distance(nearest)) nearest = j;
    }
    const own = clusters.get(nearest) ?? { passages: [], reads: new Set() };
    clusters.set(nearest, own);
    for (const passage of group) {
      own.passages.push(passage);
      own.reads.add(passage.read);
    }
  }
  return [...clusters.values()].map((each) => each.passages);
}

/** Where a passage's letters reach a position: before any bases inserted there, or after them. */
function offsetAt(blocks: Block[], position: number, isAfter: boolean): number | undefined {
  const at = blocks.findLastIndex(([start]) => start < position + +isAfter);
  const [start, offset, length] = blocks[Math.max(0, at)];
  const step = position - start;
  if (step < -MAX_OVERSHOOT) return undefined;
  if (at < blocks.length - 1) return offset + Math.min(step, length);
  return step <= length + MAX_OVERSHOOT ? offset + step : undefined;
}

/** What a passage has in place of positions [from, to), if it reaches so far. */
function cutOut({ letters, left, right }: Passage, [from, to]: Stretch): string | undefined {
  const [start, end] = [offsetAt(left, from, false), offsetAt(right, to, true)];
  if (start === undefined || end === undefined || start < 0 || end > letters.length)
    return undefined;
  return letters.slice(start, Math.max(start, end));
}

/** Whether most reads have the reference's base at a position before a site, with no gap before it. */
export function followsReference(genome: Genome, site: Site, position: number): boolean {
  const letter = decodeBases(genome.unpackAround(site.contig, position, position + 1));
  const alike = site.voters.filter(({ letters, left }) => {
    const [start, end] = [position, position + 1].map((at) => offsetAt(left, at, false));
    return start !== undefined && start >= 0 && letters.slice(start, end) === letter;
  });
  return 2 * alike.length > site.voters.length;
}

/**
 * The cut takes in where most reads disagree, so the small calls outside it are of reads in step.
 * In a long repeat they may lie too far apart for that, and it is then where the most can be cut.
 */
function siteOf(passages: ReadPassage[], able: ReadPassage[]): Site {
  const some = able.toSorted((a, b) => a.read - b.read).slice(0, MAX_CANDIDATES);
  const cuts = some.map(({ from, to }): Stretch => [Math.min(from, to), to]);
  const wide: Stretch = [
    quantile(
      cuts.map(([from]) => from),
      OUTLIERS,
    ),
    quantile(
      cuts.map(([, to]) => to),
      1 - OUTLIERS,
    ),
  ];
  const siteAt = (cut: Stretch): Site => {
    const voters = some.filter((each) => cutOut(each, cut) !== undefined);
    return { contig: passages[0].contig, passages, voters, from: cut[0], to: cut[1] };
  };
  let site = siteAt(wide);
  if (2 * site.voters.length <= some.length)
    site = cuts.map(siteAt).reduce((a, b) => (b.voters.length > a.voters.length ? b : a));
  return { ...site, voters: site.voters.slice(0, MAX_VOTERS) };
}

/** The sites that several reads span, those that the most do first. Short anchors serve only where no read has better. */
export function findSites(reads: ReadSigns[], { minReads }: ReadIndex): Site[] {
  const all = reads.flatMap(({ passages }, read) => passages.map((each) => ({ ...each, read })));
  const [firm, weak]: Site[][] = [[], []];
  for (const passages of cluster(all)) {
    const able = passages.filter(({ isFirm }) => isFirm);
    if (countReads(able) >= minReads) firm.push(siteOf(passages, able));
    else if (countReads(passages) >= minReads) weak.push(siteOf(passages, passages));
  }
  const ends = Stretches.of(
    firm.flatMap(({ from, to }) => [from, to]).map((at) => [at - FIRM_ANCHOR, at + FIRM_ANCHOR]),
  );
  const isAlone = ({ from, to }: Site): boolean =>
    [from, to].every((at) => ends.basesWithin(at, at + 1) === 0);
  return [...firm, ...weak.filter(isAlone)].sort((a, b) => b.passages.length - a.passages.length);
}

/** The positions that a site's versions stand for. */
export function extentOf({ from, to }: Site): [from: number, to: number] {
  return [from - CONTEXT, to + CONTEXT];
}

/** The voters' versions of a site. */
export function versionsOf(genome: Genome, site: Site): string[] {
  const [from, to] = extentOf(site);
  const before = decodeBases(genome.unpackAround(site.contig, from, site.from));
  const after = decodeBases(genome.unpackAround(site.contig, site.to, to));
  return site.voters.map((voter) => before + cutOut(voter, [site.from, site.to]) + after);
}
