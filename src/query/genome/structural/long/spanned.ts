// The changes that single reads span: deletions, insertions, short duplications and tiny inversions.
import type { Genome } from '../../../../seq/genome.js';
import { MAX_INDEL_LENGTH } from '../../records/alleles.js';
import { settledLetters } from '../clips.js';
import { MIN_LENGTH } from '../deletions.js';
import { type Change, type Findings, SITE, type StructuralEvent } from '../events.js';
import { hasManyUnknown } from '../insertions.js';
import type { End } from '../pairs.js';
import {
  homologyOf,
  isInverted,
  type PolishedSite,
  type Replacement,
  replacementOf,
} from './changes.js';
import { countReads, isNear, type ReadDeparture, type ReadIndex } from './read-index.js';
import { MIN_GAP, type Passage } from './read-signs.js';
import { growthOf, type Site } from './sites.js';
import type { LooseEnds } from './unspanned.js';

/** A lost stretch up to this long may have moved, and so still have reads, without being spanned at its new place. */
const MAX_MOVED = 5000;
/** An insertion's row spells out the bases that it replaces, so it may replace no more than this. */
const MAX_REPLACED = 500;
/** An insertion is a tandem duplication if this share of it repeats what follows. */
const DUPLICATED_SHARE = 0.9;
const SCAFFOLD_GAP = /N{10}/;

interface Support {
  departures: ReadDeparture[];
  /** At the mean of the two ends. */
  splitReads: number;
  /** The reads that show something else at the start and at the end: the reference, or another change. */
  others: [number, number];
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
    endsOf(index.genome, passage).flatMap((end) =>
      index.leaving(end).filter(({ read }) => read === passage.read),
    ),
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
  const [onward, backward] = homologyOf(index.genome, replacement);
  const own = new Set(site.passages.map(({ read }) => read));
  const ends = endsOf(index.genome, site.passages[0]);
  const [start, end] = [from, to].map((at, i) => {
    const strangers = index.leaving(ends[i]).filter(({ read }) => !own.has(read));
    const isRival = (each: ReadDeparture): boolean =>
      claimed.has(each) || (each.isSpanned === true && isNear(each.mate ?? each, ends[1 - i]));
    const crossing = index
      .crossing(contig, at - backward, at + onward)
      .filter((read) => !own.has(read));
    return {
      loose: strangers.filter((each) => !isRival(each)),
      others: countReads(strangers.filter(isRival)) + crossing.length,
    };
  });
  return {
    departures: [...departuresOf(index, site), ...start.loose, ...end.loose],
    splitReads: own.size + Math.floor((countReads(start.loose) + countReads(end.loose)) / 2),
    others: [start.others, end.others],
    homology: onward,
  };
}

/** Whether a stretch that reads skip is gone, if only from part of the sample, and has not just moved. */
function isGone(
  { evidence }: Findings,
  { from, to }: Change,
  lost: number,
  support: Support,
): boolean {
  const isCrossed = support.others.map((reads) => 4 * reads > support.splitReads);
  if (evidence.gaps.isVacant(from, to) || isCrossed.every(Boolean)) return true;
  // Reads that end within a new copy of something seem to skip from its site to its source.
  return lost <= MAX_MOVED && !isCrossed.some(Boolean);
}

function changeOf(genome: Genome, site: PolishedSite, replacement: Replacement): Change {
  const { contig, from, to, bases, doubts } = replacement;
  const inserted = settledLetters(bases);
  const [common] = site.passages;
  return {
    from: wrap(genome, contig, from),
    to: wrap(genome, contig, to),
    inserted,
    isUnresolved: hasManyUnknown(inserted) || SCAFFOLD_GAP.test(common.letters),
    substitutions: doubts.map((at) => [wrap(genome, contig, at + 1) - 1, 'N']),
    source: common.source,
    duplicated: common.source && to - from <= SITE ? common.from - common.to : undefined,
  };
}

/** The passing small indels that may be this change, or a piece of it, spelt at another place in a repeat. */
function calledIndels(
  { evidence }: Findings,
  site: PolishedSite,
  change: Change,
  homology: number,
): number[] {
  const starts = site.passages.map(({ from, to }) => Math.min(from, to));
  const [from, to] = [
    Math.min(change.from, ...starts),
    Math.max(change.from + homology, ...starts),
  ];
  return evidence.calls
    .indelLengths(from - SITE, to + SITE)
    .filter((length) => Math.abs(length) >= MIN_LENGTH);
}

function eventOf(
  findings: Findings,
  site: PolishedSite,
  replacement: Replacement,
  support: Support,
): StructuralEvent | 'small' | undefined {
  const { genome } = findings.evidence;
  const [lost, added] = [replacement.to - replacement.from, replacement.bases.length];
  const change = changeOf(genome, site, replacement);
  const { splitReads, homology } = support;
  // Reads that cross only one end are of a repeat at that end.
  const spanning = Math.min(...support.others);
  const boundaries = [change.from, change.to];
  if (Math.max(lost, added) < MIN_GAP) return 'small';
  if (isInverted(genome, replacement)) return { kind: 'inversion', boundaries, splitReads };
  const called = calledIndels(findings, site, change, homology);
  const isCalled = called.some((length) => Math.abs(length - (added - lost)) < MIN_LENGTH / 2);
  const isMinor = Math.max(lost, added) <= MAX_INDEL_LENGTH && spanning > splitReads / 4;
  if (isCalled || isMinor) return 'small';
  change.isUnresolved ||= called.length > 0;
  const counts = { change, splitReads, spanning };
  if (added <= lost || lost > MAX_REPLACED || change.to < change.from)
    return isGone(findings, change, lost, support)
      ? { kind: 'deletion', boundaries, ...counts }
      : undefined;
  const growth = growthOf(site.passages[0]);
  const [{ from, to }] = site.passages;
  if (Math.max(homology, from - to) >= DUPLICATED_SHARE * growth && growth >= MIN_GAP) {
    const end = wrap(genome, site.contig, replacement.from + added - lost);
    return { kind: 'duplication', boundaries: [change.from, end], ...counts };
  }
  const { source } = change;
  const mate = source?.[source.strand === '+' ? 'from' : 'to'];
  return { kind: 'insertion', boundaries: [change.from], mate, ...counts };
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
  for (const site of sites) {
    const replacement = replacementOf(genome, site);
    const support = supportOf(index, site, replacement, claimed);
    if (!index.isEnough(support.splitReads, endsOf(genome, site.passages[0])[0])) continue;
    const event = eventOf(findings, site, replacement, support);
    if (event) ends.use(support.departures);
    if (event && event !== 'small') findings.events.push(event);
  }
}
