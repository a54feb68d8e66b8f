// Two copies of a repeat recombine, and one is lost with all that lay between them. No read is
// split. The sign is a gap in the coverage that starts where one copy ends, and ends where the next starts.
import { KNOWN, sameBase } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { Side } from './clips.js';
import { fitsDeletion, leftmost, MIN_LENGTH } from './deletions.js';
import { type Findings, isPlaced, MIN_READS, SITE } from './events.js';

/** Positions [from, to), which recur `distance` bases on. */
interface DirectRepeat {
  from: number;
  to: number;
  distance: number;
}

/** Copies are found by their shared k-mers, of which every few are enough. */
const K = 15;
const KMER_MASK = (1 << (2 * K)) - 1;
const STRIDE = 4;
/** A table of last bases rules out most k-mers sooner than a map does. */
const ENDING_MASK = (1 << 14) - 1;
/** The copies are looked for this far from a gap's edges, on both sides. */
const WINDOW = 2000;
const MAX_REPEAT = 20_000;
const MISMATCH_COST = 4;
/** A repeat ends where its score falls this far below its best. */
const DROP = 40;
/** Two deletions fit equally if the confident bases that they remove differ by less than this. */
const MIN_LEAD = 30;
const MAX_FOREIGN_SHARE = 0.02;

/** Most shared k-mers are chance, so copies are compared this many bases at a time. */
const STEP = 64;

/** How far the genome is alike from two boundaries on in one direction: without gaps, and `most` bases at most. */
function alikeFor(genome: Genome, boundaries: number[], side: Side, most: number): number {
  let [length, best] = [0, 0];
  for (let done = 0, score = 0; done < most && score > best - DROP; done += STEP) {
    const count = Math.min(STEP, most - done);
    const [a, b] = boundaries.map((at) =>
      side > 0
        ? genome.unpack(at + done, at + done + count)
        : genome.unpack(at - done - count, at - done).reverse(),
    );
    for (let i = 0; i < count && score > best - DROP; i++) {
      score += sameBase(a[i], b[i]) ? 1 : -MISMATCH_COST;
      if (score > best) [length, best] = [done + i + 1, score];
    }
  }
  return length;
}

/** The k-mer at each offset, or -1 where it has an unknown base. */
function kmersOf(bases: Uint8Array): Int32Array {
  const kmers = new Int32Array(Math.max(0, bases.length + 1 - K));
  for (let i = 0, kmer = 0, known = 0; i < bases.length; i++) {
    kmer = ((kmer << 2) | (bases[i] & 3)) & KMER_MASK;
    known = bases[i] < KNOWN ? 0 : known + 1;
    if (i + 1 >= K) kmers[i + 1 - K] = known >= K ? kmer : -1;
  }
  return kmers;
}

/** Each offset of `left` whose k-mer `right` has too, with its last offset there. */
function sharedKmers(left: Int32Array, right: Int32Array): [left: number, right: number][] {
  const offsets = new Map<number, number>();
  const endings = new Uint8Array(ENDING_MASK + 1);
  for (let offset = 0; offset < right.length; offset += STRIDE) {
    if (right[offset] < 0) continue;
    offsets.set(right[offset], offset);
    endings[right[offset] & ENDING_MASK] = 1;
  }
  const shared: [number, number][] = [];
  for (let offset = 0; offset < left.length; offset++) {
    const other = endings[left[offset] & ENDING_MASK] ? offsets.get(left[offset]) : undefined;
    if (other !== undefined) shared.push([offset, other]);
  }
  return shared;
}

/** The repeats with a copy near each edge of a gap. */
function repeatsAround(genome: Genome, [from, to]: Stretch): DirectRepeat[] {
  const contig = genome.contigAt(from);
  const [start, end] = [genome.starts[contig], genome.ends[contig]];
  const rightFrom = Math.max(start, to - WINDOW);
  const right = kmersOf(genome.unpack(rightFrom, Math.min(end, to + WINDOW)));
  // A copy may be longer than the window. Then the second copy's start is far before the first's end.
  const leftFrom = Math.max(start, from - MAX_REPEAT / 2);
  const left = kmersOf(genome.unpack(leftFrom, Math.min(to, from + WINDOW)));
  const repeats = new Map<number, DirectRepeat>();
  sharedKmers(left, right).forEach((offsets) => {
    const seed = leftFrom + offsets[0];
    const other = rightFrom + offsets[1];
    const distance = other - seed;
    if (distance < (to - from) / 2 || repeats.has(distance)) return;
    const before = Math.min(MAX_REPEAT, seed - start);
    const after = Math.min(MAX_REPEAT, end - other);
    repeats.set(distance, {
      from: seed - alikeFor(genome, [seed, other], -1, before),
      to: seed + alikeFor(genome, [seed, other], 1, after),
      distance,
    });
  });
  return [...repeats.values()];
}

/** Whether all between the copies is gone, and all outside them is there. */
function bracketsGap(findings: Findings, repeat: DirectRepeat, gap: Stretch): boolean {
  const { gaps, readLength } = findings.evidence;
  const { from, to, distance } = repeat;
  const [next, last] = [from + distance, to + distance];
  return (
    // Reads would span a shorter repeat, and be split.
    to - from >= Math.max(SITE, readLength / 2) &&
    to < next &&
    gap[0] >= from &&
    gap[1] <= last &&
    gaps.uncoveredBases(to, next) >= MIN_LENGTH &&
    gaps.confidentBases(to, next) <= SITE + (next - to) / 50 &&
    gaps.uncoveredBases(from - SITE, from) + gaps.uncoveredBases(last, last + SITE) === 0
  );
}

/** Where the sample goes over to the second copy: the cut that removes the fewest confident bases. */
function bestCut(findings: Findings, repeat: DirectRepeat): { cut: number; cost: number } {
  const { gaps } = findings.evidence;
  const { from, to, distance } = repeat;
  let cost = gaps.confidentBases(from, from + distance);
  let best = { cut: from, cost };
  for (let cut = from + 1; cut <= to; cut++) {
    cost += gaps.confidentBases(cut - 1 + distance, cut + distance);
    cost -= gaps.confidentBases(cut - 1, cut);
    if (cost < best.cost) best = { cut, cost };
  }
  return best;
}

/**
 * Whether reads leave a copy for something else, as when other DNA has replaced the gap's. Reads
 * that cannot be placed, and that join a known site, are of a new copy elsewhere.
 */
function isContradicted(findings: Findings, { from, to, distance }: DirectRepeat): boolean {
  const leaving = [
    ...findings.clustersAt(from - SITE, to + SITE).filter(({ side }) => side > 0),
    ...findings
      .clustersAt(from + distance - SITE, to + distance + SITE)
      .filter(({ side }) => side < 0),
  ];
  return leaving.some(
    (cluster) =>
      !fitsDeletion(findings.evidence.genome, cluster, distance) &&
      (isPlaced(cluster) || !findings.junctionOf(cluster)),
  );
}

/** Whether the reads on the copies have many bases of neither, as those of a third copy would. */
function holdsOtherCopy({ evidence }: Findings, { from, to, distance }: DirectRepeat): boolean {
  const { genome, calls, meanDepth } = evidence;
  const [first, second] = [0, distance].map((shift) => ({
    bases: genome.unpack(from + shift, to + shift),
    votes: calls.votes(from + shift, to + shift),
  }));
  const isForeign = (i: number, allele: number): boolean =>
    [first, second].every(({ bases }) => (bases[i] & 3) !== allele) &&
    first.votes[i][allele] + second.votes[i][allele] >= Math.max(MIN_READS, meanDepth / 3);
  const foreign = first.votes.filter((votes, i) => votes.some((_, allele) => isForeign(i, allele)));
  return foreign.length > 1 + MAX_FOREIGN_SHARE * (to - from);
}

/** Explains gaps in the coverage as deletions between copies, where they are. */
export function findRepeatDeletions(findings: Findings, missing: Stretch[]): void {
  const { genome, pairs, longestInsert, readLength } = findings.evidence;
  for (const gap of missing) {
    const [best, second] = repeatsAround(genome, gap)
      .filter((repeat) => bracketsGap(findings, repeat, gap))
      .map((repeat) => ({ ...repeat, ...bestCut(findings, repeat) }))
      .sort((a, b) => a.cost - b.cost);
    if (!best || isContradicted(findings, best)) continue;
    const [from, to] = leftmost(genome, best.cut, best.cut + best.distance);
    const spanning = pairs.claim([
      { boundary: best.to, side: 1 },
      { boundary: best.to + best.distance, side: -1 },
    ]);
    // Pairs would reach across a short repeat.
    if (spanning === 0 && best.to - best.from < longestInsert - 2 * readLength) continue;
    const isUnresolved =
      (second !== undefined && second.cost - best.cost < MIN_LEAD) ||
      holdsOtherCopy(findings, best);
    findings.events.push({
      kind: 'deletion',
      boundaries: [from, to],
      change: { from, to, inserted: '', isUnresolved },
      splitReads: 0,
      pairs: spanning,
    });
  }
}
