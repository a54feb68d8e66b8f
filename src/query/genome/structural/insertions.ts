// Reads leave the reference from both sides of one site, or of a stretch that is gone.
import { decodeBases, reverseComplement } from '../../../seq/bases.js';
import { type ClipHit, MAX_UNTEMPLATED } from './clip-search.js';
import { type ClipCluster, settledLetters } from './clips.js';
import { MIN_LENGTH } from './deletions.js';
import { type Change, type Findings, isPlaced, SITE, type Source } from './events.js';
import { divergesFromReference, type Junction, mirrors } from './junctions.js';
import type { End } from './pairs.js';
import {
  type Copy,
  findCopies,
  matchKnownCopies,
  sharedBases,
  type Site,
  sourceOf,
  spellSources,
} from './sources.js';

/** A new copy is looked for in place of at most this many bases. */
const MAX_REPLACED = 200_000;
/** A copy that differs more than this from its source may also differ where no read shows it. */
const MAX_DIFFERENCES = 1;
const MAX_UNKNOWN_SHARE = 0.05;
/** So many bases that recur within a period. In a longer sequence than this, chance may do that. */
const TANDEM = { bases: 14, period: 100, longest: 1000 };

function forwardLetters(bases: Uint8Array): string {
  return settledLetters(reverseComplement(bases));
}

/** Whether a sequence has a tandem repeat. Clips then fit as well with a unit more or less. */
function hasTandemRepeat(letters: string): boolean {
  for (let at = 0; at + TANDEM.bases <= letters.length; at++) {
    const word = letters.slice(at, at + TANDEM.bases);
    const after = letters.slice(at + 1, at + TANDEM.period + TANDEM.bases);
    if (!word.includes('N') && after.includes(word)) return true;
  }
  return false;
}

/** An insertion so short that the clips on its two sides overlap. */
export function findSpannedInsertions(findings: Findings): void {
  const { genome } = findings.evidence;
  for (const junction of findings.junctions) {
    const { ends, inserted, clusters } = junction;
    const [lower, upper] = ends;
    if (!findings.isFree(...clusters) || lower.side === upper.side) continue;
    const gone = lower.side * (upper.boundary - lower.boundary);
    if (inserted.length <= Math.abs(gone) || inserted.length - gone < MIN_LENGTH) continue;
    const [leaving] = lower.side > 0 ? clusters : clusters.toReversed();
    const doubled = forwardLetters(leaving.inner.subarray(0, Math.max(0, -gone)));
    const [from, to] = [lower.boundary, lower.boundary + Math.max(0, gone)];
    const letters =
      doubled + (lower.side > 0 ? settledLetters(inserted) : forwardLetters(inserted));
    const context =
      decodeBases(genome.unpack(from - SITE, from)) +
      letters +
      decodeBases(genome.unpack(to, to + SITE));
    const isUnresolved =
      hasManyUnknown(letters) ||
      hasTandemRepeat(context.slice(SITE + doubled.length)) ||
      hasTandemRepeat(context.slice(0, -SITE));
    const change = { from, to, inserted: letters, duplicated: -gone, isUnresolved };
    findings.add({ kind: 'insertion', boundaries: [change.from], change }, clusters, [ends]);
  }
}

/** The site that a cluster opens: with the cluster beside it, or else the one past a gap. */
function siteFrom(findings: Findings, leaving: ClipCluster): Site | undefined {
  const { genome, gaps } = findings.evidence;
  const own = findings.junctionOf(leaving);
  const isOpen = (each: ClipCluster): boolean =>
    each.side < 0 && findings.isFree(each) && !own?.clusters.includes(each);
  const [beside] = findings
    .oppositeClusters(leaving)
    .filter(isOpen)
    .sort((a, b) => b.reads - a.reads);
  if (beside) {
    // Two junctions that join the same two sites are an exchange, not a copy.
    const other = findings.junctionOf(beside);
    return own && other && mirrors(own, other) ? undefined : [leaving, beside];
  }
  const from = leaving.boundary;
  const end = Math.min(from + MAX_REPLACED, genome.ends[genome.contigAt(from)]);
  const past = findings
    .clustersAt(from + SITE, end)
    .find((each) => isOpen(each) && isPlaced(each) && gaps.uncoveredBases(from, each.boundary) > 0);
  const isGap =
    past && gaps.confidentBases(from, past.boundary) <= SITE + (past.boundary - from) / 50;
  return isGap && isPlaced(leaving) ? [leaving, past] : undefined;
}

/** Puts what the clipped reads settle over the start of a sequence. */
function overlay(letters: string, clip: string): string {
  return Array.from(letters, (base, i) => ((clip[i] ?? 'N') === 'N' ? base : clip[i])).join('');
}

function reversed(letters: string): string {
  return [...letters].reverse().join('');
}

/** So it is where the reads leave the strand open, or the new copy is only a relative of the source. */
function hasManyUnknown(letters: string): boolean {
  return letters.split('N').length - 1 > 2 + MAX_UNKNOWN_SHARE * letters.length;
}

/** The known bases of a source that the clips overrule, but for those at the junctions. */
function countDifferences(source: string, copy: string): number {
  return Array.from(source)
    .map((base, i) => base !== 'N' && base !== copy[i])
    .slice(MAX_UNTEMPLATED, -MAX_UNTEMPLATED)
    .filter(Boolean).length;
}

/** Whether reads are clipped inside a source. They may be the new copy's, which then differs there. */
function isBroken(findings: Findings, { from, to }: Source): boolean {
  return findings
    .clustersAt(from + SITE, to - SITE)
    .some(({ reads }) => reads >= findings.minReads);
}

/** What a site comes to if it holds one of `copies`. */
function changeOf(findings: Findings, [leaving, arriving]: Site, copies: Copy[]): Change {
  const { evidence } = findings;
  const [before, after] = [leaving, arriving].map((cluster, end) =>
    sharedBases(
      evidence.genome,
      cluster,
      copies.map((copy) => copy[end]),
    ),
  );
  const [left, right] = [leaving.boundary - before, arriving.boundary + after];
  const extent = { from: Math.min(left, right), to: right, duplicated: left - right };
  const sources = copies.map(sourceOf);
  const body = copies.length > 0 ? spellSources(evidence, sources) : undefined;
  if (body === undefined) return { ...extent, inserted: '', isUnresolved: true };
  const head = overlay(body, settledLetters(leaving.bases));
  const whole = reversed(overlay(reversed(head), reversed(forwardLetters(arriving.bases))));
  const inserted =
    forwardLetters(leaving.inner.subarray(0, leaving.boundary - extent.from)) +
    whole +
    settledLetters(arriving.inner.subarray(0, after));
  const { from, to, strand } = sources[0];
  const [lower, upper] = strand === '+' ? [before, after] : [after, before];
  const isUnresolved =
    hasManyUnknown(inserted) ||
    countDifferences(body, whole) > MAX_DIFFERENCES ||
    (whole.length <= TANDEM.longest && hasTandemRepeat(whole)) ||
    sources.some((each) => isBroken(findings, each));
  return {
    ...extent,
    inserted,
    isUnresolved,
    source: { from: from - lower, to: to + upper, strand },
  };
}

function joinOf(a: End, b: End): Junction['ends'] {
  return a.boundary < b.boundary ? [a, b] : [b, a];
}

function addSite(findings: Findings, site: Site, copies: Copy[]): void {
  const { genome } = findings.evidence;
  const [leaving, arriving] = site;
  const change = changeOf(findings, site, copies);
  const isDeletion = arriving.boundary - leaving.boundary > SITE;
  if (change.isUnresolved) {
    const called = findings.evidence.calls.indelLengths(change.from - SITE, change.from + SITE);
    if (called.some((length) => length >= MIN_LENGTH)) return findings.use(site);
    if (isDeletion || !site.every((cluster) => divergesFromReference(genome, cluster))) return;
  }
  if (!change.isUnresolved) findings.sources.push(...copies.map(sourceOf));
  const junctions = site.flatMap((cluster) => findings.junctionOf(cluster) ?? []);
  const joins = [
    ...junctions.map(({ ends }) => ends),
    ...copies.flatMap((copy) => site.map((cluster, end) => joinOf(cluster, copy[end]))),
  ];
  const onward = findings.junctionOf(leaving);
  const mate = copies[0]?.[0] ?? onward?.ends[1 - onward.clusters.indexOf(leaving)];
  findings.add(
    isDeletion
      ? {
          kind: 'deletion',
          boundaries: [change.from, change.to],
          change: { ...change, duplicated: undefined },
        }
      : { kind: 'insertion', boundaries: [change.from], mate: mate?.boundary, change },
    site,
    joins,
  );
}

/** One source for each place that some site's copies lie at. */
function distinctSources(copies: Copy[]): Source[] {
  return copies
    .map(sourceOf)
    .sort((a, b) => a.from - b.from)
    .filter(
      ({ from, to }, i, all) =>
        !(from - all[i - 1]?.from < SITE && Math.abs(to - all[i - 1].to) < SITE),
    );
}

/** Finds insertions, and deletions with a new copy of something in their place. */
export function findInsertions(findings: Findings, hits: Map<ClipCluster, ClipHit[]>): void {
  const { genome, clusters } = findings.evidence;
  const sites = clusters
    .filter((cluster) => cluster.side > 0 && findings.isFree(cluster))
    .map((cluster) => siteFrom(findings, cluster))
    .filter((site) => site !== undefined)
    .filter((site) => site.every(({ confident }) => confident > 0));
  const found = sites.map((site) =>
    findCopies(genome, site, hits.get(site[0]) ?? [], hits.get(site[1]) ?? []),
  );
  const known = distinctSources(found.filter((copies) => copies.length > 1).flat());
  for (const [i, site] of sites.entries()) {
    if (!findings.isFree(...site)) continue;
    addSite(findings, site, found[i].length > 0 ? found[i] : matchKnownCopies(genome, site, known));
  }
}
