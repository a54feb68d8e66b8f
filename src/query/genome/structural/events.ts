import { editDistance } from '../../../seq/edit-distance.js';
import type { Genome } from '../../../seq/genome.js';
import { lowerBound } from '../../../seq/sorted.js';
import type { Stretches } from '../../../seq/stretches.js';
import type { ClipCluster, Side } from './clips.js';
import { flankOf, type Junction, pairClusters } from './junctions.js';
import type { DiscordantPairs, End } from './pairs.js';

export type EventKind =
  | 'deletion'
  | 'insertion'
  | 'inversion'
  | 'duplication'
  | 'translocation'
  | 'junction'
  | 'missing_coverage';

/** Something that a sample's reads show. Each of its one or two boundaries gets a row. */
export interface StructuralEvent {
  kind: EventKind;
  boundaries: number[];
  /** Where an insertion's sequence comes from, if that is known. */
  source?: number;
  /** The bases that stand in place of a deletion. */
  inserted?: Uint8Array;
  splitReads?: number;
  pairs?: number;
}

/** What all regions of a sample found. */
export interface Evidence {
  clusters: ClipCluster[];
  pairs: DiscordantPairs;
  uncovered: Stretches;
  repeatOnly: Stretches;
  meanDepth: number;
  longestInsert: number;
}

/** Changes in length below this are left to the variant caller. */
const MIN_LENGTH = 16;
/** Two ends this near are one site: an insertion may double, or replace, a few bases. */
const SITE = 30;
const MIN_READS = 3;
/** The reads that an event needs, and a lone end, as shares of the mean depth. */
const MIN_SHARE = 0.1;
const MIN_BREAKEND_SHARE = 0.2;
/** The share of a deletion's bases that must have no confident reads. */
const MIN_DELETED_SHARE = 0.8;

/** Names what the junctions, the lone ends and the discordant pairs of a sample add up to. */
export class EventFinder {
  private readonly events: StructuralEvent[] = [];
  private readonly junctionOf = new Map<ClipCluster, Junction>();
  private readonly used = new Set<ClipCluster>();
  private readonly boundaries: number[];
  private readonly minReads: number;

  constructor(
    private readonly genome: Genome,
    private readonly evidence: Evidence,
  ) {
    this.boundaries = evidence.clusters.map(({ boundary }) => boundary);
    this.minReads = Math.max(MIN_READS, Math.min(10, MIN_SHARE * evidence.meanDepth));
  }

  find(): StructuralEvent[] {
    const { clusters } = this.evidence;
    const junctions = pairClusters(this.genome, clusters);
    for (const junction of junctions)
      for (const cluster of junction.clusters) this.junctionOf.set(cluster, junction);
    for (const junction of junctions) this.tryDeletionOrInversion(junction);
    for (const cluster of clusters) this.tryInsertion(cluster);
    for (const junction of junctions) this.addOtherJunction(junction);
    for (const cluster of clusters) this.trySingleBreakend(cluster);
    this.addPairClusters();
    return this.events;
  }

  private tryDeletionOrInversion(junction: Junction): void {
    const { ends, inserted, clusters } = junction;
    const [lower, upper] = ends;
    if (!this.isFree(junction) || !this.sameContig(ends)) return;
    if (lower.side === upper.side) {
      const twin = this.oppositeClusters(clusters[0])
        .map((cluster) => this.junctionOf.get(cluster))
        .find((other) => other && this.isFree(other) && mirrors(other, junction));
      if (twin) this.add('inversion', [junction, twin]);
      return;
    }
    const gone = lower.side * (upper.boundary - lower.boundary);
    if (Math.abs(gone - inserted.length) < MIN_LENGTH && Math.abs(gone) < 2 * SITE) {
      for (const cluster of clusters) this.used.add(cluster);
    } else if (inserted.length > Math.abs(gone)) {
      this.add('insertion', [junction], { boundaries: [lower.boundary] });
    } else if (
      gone > 0 &&
      this.evidence.repeatOnly.basesWithin(lower.boundary, upper.boundary) >=
        MIN_DELETED_SHARE * (gone - SITE / 2) &&
      this.isDeletionLike(junction)
    ) {
      this.add('deletion', [junction], { inserted });
    }
  }

  /** A repeat has no confident reads either. But it has some reads, and few are split at its ends. */
  private isDeletionLike({ ends: [lower, upper], clusters }: Junction): boolean {
    const { uncovered, meanDepth } = this.evidence;
    const split = clusters[0].reads + clusters[1].reads;
    const insertionSite = clusters.some((cluster) =>
      this.oppositeClusters(cluster).some((other) => !clusters.includes(other)),
    );
    return (
      !insertionSite &&
      (uncovered.basesWithin(lower.boundary, upper.boundary) > 0 || split >= 0.4 * meanDepth)
    );
  }

  /** Reads leave the reference from both sides of one site. */
  private tryInsertion(cluster: ClipCluster): void {
    if (cluster.side < 0 || this.used.has(cluster)) return;
    const own = this.junctionOf.get(cluster);
    const other = this.oppositeClusters(cluster).find(
      (each) => !this.used.has(each) && !own?.clusters.includes(each),
    );
    if (!other || !this.divergesFromReference(cluster) || !this.divergesFromReference(other))
      return;
    const junctions = [own, this.junctionOf.get(other)].filter(
      (junction) => junction !== undefined,
    );
    // Two junctions that join the same two sites are an exchange, not a copy.
    if (junctions.length === 2 && mirrors(junctions[0], junctions[1])) return;
    const source = own?.ends[1 - own.clusters.indexOf(cluster)].boundary;
    this.add(
      'insertion',
      junctions,
      { boundaries: [Math.min(cluster.boundary, other.boundary)], source },
      [cluster, other],
    );
  }

  private addOtherJunction(junction: Junction): void {
    if (!this.isFree(junction)) return;
    const [lower, upper] = junction.ends;
    const local = lower.side < 0 && upper.side > 0 ? 'duplication' : 'junction';
    this.add(this.sameContig(junction.ends) ? local : 'translocation', [junction]);
  }

  private trySingleBreakend(cluster: ClipCluster): void {
    const strong =
      cluster.confident >= Math.max(2 * MIN_READS, MIN_BREAKEND_SHARE * this.evidence.meanDepth);
    if (
      strong &&
      !this.used.has(cluster) &&
      cluster.bases.length >= SITE &&
      this.divergesFromReference(cluster)
    ) {
      this.add('junction', [], { boundaries: [cluster.boundary] }, [cluster]);
    }
  }

  /** Junctions that only pairs show are placed to within an insert's length. */
  private addPairClusters(): void {
    const { pairs, longestInsert } = this.evidence;
    const known = Float64Array.from(this.events.flatMap(({ boundaries }) => boundaries)).sort();
    const isKnown = ({ boundary }: End): boolean =>
      known[lowerBound(known, boundary - longestInsert)] <= boundary + longestInsert;
    for (const cluster of pairs.clusters(2 * this.minReads)) {
      if (cluster.ends.some(isKnown) || this.closesCircle(cluster.ends)) continue;
      this.events.push({
        kind: 'junction',
        boundaries: cluster.ends.map(({ boundary }) => boundary),
        splitReads: 0,
        pairs: cluster.pairs,
      });
    }
  }

  /** Pairs that join the ends of contigs show a circle or a scaffold, not a change. */
  private closesCircle(ends: End[]): boolean {
    const { genome } = this;
    return ends.every(({ boundary, side }) => {
      const edges = side > 0 ? genome.ends : genome.starts;
      return Math.abs(edges[genome.contigAt(boundary)] - boundary) <= this.evidence.longestInsert;
    });
  }

  /** Records an event if enough reads show it. Its split reads are those clipped at `counted`. */
  private add(
    kind: EventKind,
    junctions: Junction[],
    details: Partial<StructuralEvent> = {},
    counted = junctions.flatMap(({ clusters }) => clusters),
  ): void {
    for (const cluster of [...counted, ...junctions.flatMap(({ clusters }) => clusters)])
      this.used.add(cluster);
    const splitReads = counted.reduce((sum, { reads }) => sum + reads, 0);
    const pairs = junctions.reduce((sum, { ends }) => sum + this.evidence.pairs.claim(ends), 0);
    if (splitReads + pairs < this.minReads || counted.every(({ confident }) => confident < 2))
      return;
    this.events.push({
      kind,
      boundaries: junctions[0]?.ends.map(({ boundary }) => boundary),
      splitReads,
      pairs,
      ...details,
    });
  }

  private isFree({ clusters }: Junction): boolean {
    return !clusters.some((cluster) => this.used.has(cluster));
  }

  private sameContig([lower, upper]: End[]): boolean {
    return this.genome.contigAt(lower.boundary) === this.genome.contigAt(upper.boundary);
  }

  /** The clusters of the other side at the same site. */
  private oppositeClusters({ boundary, side }: ClipCluster): ClipCluster[] {
    const near = this.evidence.clusters.slice(
      lowerBound(this.boundaries, boundary - SITE),
      lowerBound(this.boundaries, boundary + SITE + 1),
    );
    return near.filter((cluster) => cluster.side !== side);
  }

  /** False if the clip is just the reference with a few variants close together. */
  private divergesFromReference({ boundary, side, bases }: ClipCluster): boolean {
    const onward = flankOf(this.genome, { boundary, side: -side as Side }, bases.length);
    return bases.length >= 10 && editDistance(bases, onward) > 0.35 * bases.length;
  }
}

/** True if two junctions join the same two sites from opposite sides, as an inversion's do. */
function mirrors(a: Junction, b: Junction): boolean {
  return a.ends.every(
    (end, i) =>
      end.side !== b.ends[i].side && Math.abs(end.boundary - b.ends[i].boundary) <= 2 * SITE,
  );
}
