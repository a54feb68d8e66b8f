// The changes that single reads span: deletions, insertions, short duplications and tiny inversions.
import type { Genome } from '../../../../seq/genome.js';
import { MAX_INDEL_LENGTH } from '../../records/alleles.js';
import { CROSSING, MIN_GAP } from '../../records/detours.js';
import { settledLetters, type Side } from '../clips.js';
import { MIN_LENGTH } from '../deletions.js';
import { type Change, type Findings, SITE, type StructuralEvent } from '../events.js';
import type { Gaps } from '../gaps.js';
import type { End } from '../pairs.js';
import {
  homologyOf,
  isInverted,
  type PolishedSite,
  type Replacement,
  replacementOf,
} from './changes.js';
import { countReads, isNear, type ReadDeparture, type ReadIndex } from './read-index.js';
import { type Passage, SCAFFOLD_GAP } from './read-signs.js';
import { type Site } from './sites.js';
import type { LooseEnds } from './unspanned.js';

/** A lost stretch up to this long may have moved, and so still have reads, without being spanned at its new place. */
const MAX_MOVED = 5000;
/** An insertion's row spells out the bases that it replaces, so it may replace no more than this. */
const MAX_REPLACED = 500;
/** An insertion is a tandem duplication if this share of it repeats what follows. */
const DUPLICATED_SHARE = 0.9;
/** Fewer reads than this share of a change's own are strays. */
const MINOR_SHARE = 0.25;
/** A second change at one place needs this share of the first one's reads. Fewer are of the same, mapped otherwise. */
const RIVAL_SHARE = 0.5;
/** New bases may have so many N, as one run of doubtful length makes, and this share more. */
const MAX_UNKNOWN = { bases: 10, share: 0.05 };
/** In a long repeat, noisy reads split at different places. This share must reach one cut, or this many. */
const VOTERS = { share: 1 / 3, enough: 8 };

interface Support {
  departures: ReadDeparture[];
  /** At the mean of the two ends. */
  splitReads: number;
  /** At the start and at the end: the reads that follow the reference, and those with another change. */
  crossing: number[];
  rivals: number[];
  /** How far past its start the change repeats the reference. */
  homology: number;
}

/** A position on a circle's own turn, as the boundary after a base. */
function wrap(genome: Genome, contig: number, boundary: number): number {
  return boundary - genome.excessTurns(contig, boundary - 1);
}

function endsOf(genome: Genome, { contig, from, to }: Passage): [End, End] {
  return [
    { boundary: wrap(genome, contig, from), side: 1 },
    { boundary: to - genome.excessTurns(contig, to), side: -1 },
  ];
}

/** Those of a site's own reads. */
function departuresOf(index: ReadIndex, { passages }: Site): ReadDeparture[] {
  return passages.flatMap((passage) =>
    endsOf(index.genome, passage).flatMap((end) => index.departuresOf(passage.read, end)),
  );
}

/**
 * Reads that end within a change support it too, and those that end within a repeat around it count
 * for neither side. `claimed` are the departures that belong to some site.
 */
function supportOf(
  index: ReadIndex,
  site: Site,
  replacement: Replacement,
  claimed: Set<ReadDeparture>,
): Support {
  const { contig, from, to } = replacement;
  const [alike, backward] = homologyOf(index.genome, replacement);
  const onward = Math.max(alike, site.passages[0].from - from);
  const own = new Set(site.passages.map(({ read }) => read));
  const ends = endsOf(index.genome, site.passages[0]);
  const strangers = ends.map((end) => index.leaving(end).filter(({ read }) => !own.has(read)));
  const isRival = (each: ReadDeparture, i: number): boolean =>
    claimed.has(each) || (each.isSpanned === true && isNear(each.mate ?? each, ends[1 - i]));
  /** Reads that come into the repeat at an end, and leave it with another change. */
  const turningOff = (i: number): ReadDeparture[] => {
    const [first, last] = [-backward, onward].map(
      (shift) => wrap(index.genome, contig, [from, to][i]) + shift,
    );
    const entering = new Set(index.crossing(contig, i ? last + CROSSING : first - CROSSING));
    return index
      .within(ends[i].side, first, last)
      .filter((each) => claimed.has(each) && entering.has(each.read) && !own.has(each.read));
  };
  const loose = strangers.map((all, i) => all.filter((each) => !isRival(each, i)));
  return {
    departures: [...departuresOf(index, site), ...loose.flat()],
    splitReads: own.size + Math.floor((countReads(loose[0]) + countReads(loose[1])) / 2),
    crossing: [from, to].map(
      (at) =>
        index.crossing(contig, at - backward, at + onward).filter((read) => !own.has(read)).length,
    ),
    rivals: strangers.map((all, i) =>
      countReads([...all.filter((each) => isRival(each, i)), ...turningOff(i)]),
    ),
    homology: onward,
  };
}

/**
 * Whether a stretch that reads skip is gone, if only from part of the sample. A read that ends within
 * a new copy of something also seems to skip, from the copy's site to its source.
 */
function isGone(
  gaps: Gaps,
  index: ReadIndex,
  site: Site,
  { crossing, splitReads }: Support,
): boolean {
  const ends = endsOf(index.genome, site.passages[0]);
  if (site.to - site.from <= SITE || gaps.isVacant(ends[0].boundary, ends[1].boundary)) return true;
  const crossed = crossing.filter((reads) => reads > MINOR_SHARE * splitReads).length;
  const isJoined = ({ boundary, side }: End): boolean =>
    countReads(index.leaving({ boundary, side: -side as Side })) > MINOR_SHARE * splitReads;
  const isSite = ends.some(isJoined);
  return site.to - site.from <= MAX_MOVED ? crossed !== 1 || !isSite : crossed === 2 && !isSite;
}

function changeOf(
  { genome, minReads }: ReadIndex,
  site: PolishedSite,
  replacement: Replacement,
): Change {
  const { contig, from, to, bases, beside } = replacement;
  const inserted = settledLetters(bases);
  const unknown = inserted.split('N').length - 1;
  const [common] = site.passages;
  return {
    from: wrap(genome, contig, from),
    to: wrap(genome, contig, to),
    inserted,
    isUnresolved:
      site.voters.length <
        Math.max(minReads, Math.min(VOTERS.enough, VOTERS.share * site.passages.length)) ||
      unknown > MAX_UNKNOWN.bases + MAX_UNKNOWN.share * inserted.length ||
      common.letters.includes('N'.repeat(SCAFFOLD_GAP)),
    substitutions: beside.map(([at, base]) => [wrap(genome, contig, at + 1) - 1, base]),
    source: common.source,
    duplicated: common.source && to - from <= SITE ? common.from - common.to : undefined,
  };
}

/** Whether a change is a small indel that has passed already, if at another place in a repeat. */
function isCalled(
  { evidence }: Findings,
  { from, to, bases }: Replacement,
  at: number,
  homology: number,
): boolean {
  const growth = bases.length - (to - from);
  return (
    Math.max(bases.length, to - from) <= Math.abs(growth) + MAX_INDEL_LENGTH &&
    evidence.calls
      .indelLengths(at - SITE, at + Math.min(to - from, MAX_REPLACED) + homology + SITE)
      .some(
        (length) => Math.abs(length) >= MIN_LENGTH && Math.abs(length - growth) < MIN_LENGTH / 2,
      )
  );
}

/** Nothing if the change is the variant caller's. */
function eventOf(
  findings: Findings,
  index: ReadIndex,
  site: PolishedSite,
  replacement: Replacement,
  { splitReads, homology, crossing, rivals }: Support,
): StructuralEvent | undefined {
  const { genome } = index;
  const [lost, added] = [replacement.to - replacement.from, replacement.bases.length];
  if (Math.max(lost, added) < MIN_GAP) return undefined;
  const change = changeOf(index, site, replacement);
  const boundaries = [change.from, change.to];
  if (isInverted(genome, replacement)) return { kind: 'inversion', boundaries, splitReads };
  // Reads that cross only one end are of a repeat at that end.
  const spanning = Math.min(crossing[0] + rivals[0], crossing[1] + rivals[1]);
  if (isCalled(findings, replacement, change.from, homology)) return undefined;
  if (Math.max(lost, added) <= MAX_INDEL_LENGTH && spanning > MINOR_SHARE * splitReads)
    return undefined;
  const counts = { change, splitReads, spanning };
  if (added <= lost || lost > MAX_REPLACED || change.to < change.from)
    return { kind: 'deletion', boundaries, ...counts };
  const growth = added - lost;
  const [{ from, to }] = site.passages;
  if (growth >= MIN_GAP && homology >= DUPLICATED_SHARE * growth && lost < SITE) {
    // The anchors' overlap is exact, while the consensus may have a run of doubtful length.
    const length =
      Math.abs(from - to - growth) <= (1 - DUPLICATED_SHARE) * growth ? from - to : growth;
    const end = wrap(genome, site.contig, replacement.from + length);
    return { kind: 'duplication', boundaries: [change.from, end], length, ...counts };
  }
  const { source } = change;
  const mate = source?.[source.strand === '+' ? 'from' : 'to'];
  return { kind: 'insertion', boundaries: [change.from], mate, length: added, ...counts };
}

/** The first of some sites that lies at the same place as another, in other reads. */
function rivalOf(site: Site, others: Site[]): Site | undefined {
  const endOf = ({ to, passages }: Site): number => Math.max(to, passages[0].from);
  return others.find((other) => {
    if (other.from > endOf(site) + SITE || site.from > endOf(other) + SITE) return false;
    const shared =
      countReads(site.passages) +
      countReads(other.passages) -
      countReads([...site.passages, ...other.passages]);
    return shared <= countReads(site.passages) / 2;
  });
}

export function findSpannedChanges(
  findings: Findings,
  ends: LooseEnds,
  sites: PolishedSite[],
): void {
  const { index } = ends;
  const { genome, gaps } = findings.evidence;
  const isLocal = ({ contig, from, to }: Site): boolean =>
    to - from <= MAX_MOVED || gaps.isVacant(wrap(genome, contig, from), wrap(genome, contig, to));
  const claimed = new Set(sites.filter(isLocal).flatMap((site) => departuresOf(index, site)));
  const reported: Site[] = [];
  for (const site of sites) {
    const replacement = replacementOf(genome, site);
    const support = supportOf(index, site, replacement, claimed);
    if (!index.isEnough(support.splitReads, endsOf(genome, site.passages[0])[0])) continue;
    const event = eventOf(findings, index, site, replacement, support);
    if (event?.kind === 'deletion' && !isGone(gaps, index, site, support)) continue;
    ends.use(support.departures);
    const rival = event && rivalOf(site, reported);
    if (!event || site.passages.length < RIVAL_SHARE * (rival?.passages.length ?? 0)) continue;
    if (rival && event.change) event.change.isUnresolved = true;
    findings.events.push(event);
    if (isLocal(site)) reported.push(site);
  }
}
