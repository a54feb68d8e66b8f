// What the finders of large changes share: the evidence, and the events named so far.
import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { ClipCluster } from './clips.js';
import type { Gaps } from './gaps.js';
import { type Junction, pairClusters } from './junctions.js';
import type { DiscordantPairs } from './pairs.js';

export type EventKind =
  | 'deletion'
  | 'insertion'
  | 'inversion'
  | 'duplication'
  | 'translocation'
  | 'junction'
  | 'missing_coverage';

/** Positions [from, to) of the reference, of which an insertion is a copy. */
export interface Source {
  from: number;
  to: number;
  strand: '+' | '-';
}

/** What a deletion or an insertion does to the sequence. */
export interface Change {
  /** Positions [from, to) are lost. If `to` is the smaller, they run across a circle's origin. */
  from: number;
  to: number;
  /** The bases in their place. */
  inserted: string;
  /** The reads show that something changed here, but not what the sample's sequence is. */
  isUnresolved?: boolean;
  source?: Source;
  /** The bases of an insertion's site that now lie on both its sides; negative if bases were lost. */
  duplicated?: number;
  /** Bases so near the change that only its own reads tell them, such as substitutions at which they were clipped. */
  substitutions?: [position: number, base: string][];
}

/** Something that a sample's reads show. Each of its one or two boundaries gets a row. */
export interface StructuralEvent {
  kind: EventKind;
  boundaries: number[];
  /** Where the reads go that leave an insertion's site rightwards, if that is known. */
  mate?: number;
  change?: Change;
  /** The bases that long reads show it to add, even if they do not settle which. */
  length?: number;
  /** Where the split reads are clipped. */
  clusters?: ClipCluster[];
  splitReads?: number;
  /** In place of clusters, for long reads: those that cross the site and do not show the event. */
  spanning?: number;
  pairs?: number;
}

/** What a sample's reads are like. */
export interface ReadProfile {
  meanDepth: number;
  readLength: number;
  longestInsert: number;
}

/** The calls that the regions made, before any large change. */
export interface SmallCalls {
  /** For each of positions [from, to), the votes for A, C, G, T, and for an indel. */
  votes(from: number, to: number): number[][];
  /** The change in length of each passing indel that is anchored in [from, to). */
  indelLengths(from: number, to: number): number[];
}

/** What all regions of a sample found. */
export interface Evidence extends ReadProfile {
  genome: Genome;
  clusters: ClipCluster[];
  pairs: DiscordantPairs;
  gaps: Gaps;
  calls: SmallCalls;
}

/** Two ends this near are one site: an insertion may double, or replace, a few bases. */
export const SITE = 30;
export const MIN_READS = 3;
/** The reads that an event needs, as a share of the mean depth. */
const MIN_SHARE = 0.1;

/** Whether a cluster is known to lie where it is, and not in another copy of a repeat. */
export function isPlaced({ confident }: ClipCluster): boolean {
  return confident >= 2;
}

/** The events so far. A cluster is part of one event at most, so the first finder to use it wins. */
export class Findings {
  readonly events: StructuralEvent[] = [];
  /** Those with the most reads first. */
  readonly junctions: Junction[];
  readonly minReads: number;
  /** What the insertions so far may be copies of. */
  readonly sources: Source[] = [];
  private readonly junctionsByCluster = new Map<ClipCluster, Junction>();
  private readonly used = new Set<ClipCluster>();
  private readonly boundaries: number[];

  constructor(readonly evidence: Evidence) {
    const { genome, clusters, meanDepth } = evidence;
    const reads = ({ clusters: [a, b] }: Junction): number => a.reads + b.reads;
    this.junctions = pairClusters(genome, clusters).sort((a, b) => reads(b) - reads(a));
    for (const junction of this.junctions.toReversed())
      for (const cluster of junction.clusters) this.junctionsByCluster.set(cluster, junction);
    this.boundaries = clusters.map(({ boundary }) => boundary);
    this.minReads = Math.max(MIN_READS, Math.min(10, MIN_SHARE * meanDepth));
  }

  junctionOf(cluster: ClipCluster): Junction | undefined {
    return this.junctionsByCluster.get(cluster);
  }

  isFree(...clusters: ClipCluster[]): boolean {
    return !clusters.some((cluster) => this.used.has(cluster));
  }

  /** Takes clusters out of the search, as explained. */
  use(clusters: ClipCluster[]): void {
    for (const cluster of clusters) this.used.add(cluster);
  }

  /** The clusters with a boundary from `first` to `last`. */
  clustersAt(...[first, last]: Stretch): ClipCluster[] {
    const { boundaries, evidence } = this;
    return evidence.clusters.slice(lowerBound(boundaries, first), lowerBound(boundaries, last + 1));
  }

  /** The clusters of the other side at the same site. */
  oppositeClusters({ boundary, side }: ClipCluster): ClipCluster[] {
    return this.clustersAt(boundary - SITE, boundary + SITE).filter((each) => each.side !== side);
  }

  /** Records an event if enough reads show it: those clipped at `clusters`, and pairs across `joins`. */
  add(event: StructuralEvent, clusters: ClipCluster[], joins: Junction['ends'][] = []): void {
    this.use(clusters);
    const splitReads = clusters.reduce((sum, { reads }) => sum + reads, 0);
    const pairs = joins.reduce((sum, ends) => sum + this.evidence.pairs.claim(ends), 0);
    if (splitReads + pairs >= this.minReads && clusters.some(isPlaced))
      this.events.push({ ...event, clusters, splitReads, pairs });
  }

  /** Records an event that lies between the ends of its first junction. */
  addJunctions(kind: EventKind, junctions: Junction[]): void {
    this.add(
      { kind, boundaries: junctions[0].ends.map(({ boundary }) => boundary) },
      junctions.flatMap(({ clusters }) => clusters),
      junctions.map(({ ends }) => ends),
    );
  }
}
