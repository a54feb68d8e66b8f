import { MAX_MAPQ } from '../records/records';
import { arePaired, pairCost, UNPAIRED_COST } from './pairing.as';
import { Candidate, MAX_CANDIDATES, Read } from './read.as';

/** Mapping quality for each point of score by which the best hit leads. One mismatch gives 25. */
const MAPQ_PER_POINT = 5;
/** Below any score, even with another added. */
export const NO_SCORE = -1_000_000;

/** Whether two hits align mostly different bases of the read, as at a junction. Such are no rivals. */
function areSplitParts(a: Candidate, b: Candidate, length: i32): bool {
  const sameStrand = a.strand == b.strand;
  const left = max(a.leftClip, sameStrand ? b.leftClip : b.rightClip);
  const right = max(a.rightClip, sameStrand ? b.rightClip : b.leftClip);
  const shorter = length - max(a.leftClip + a.rightClip, b.leftClip + b.rightClip);
  return 2 * (length - left - right) < shorter;
}

/** A read's hits, which are its candidates that aligned well, and the choice among them. */
export class Hits {
  readonly read: Read = new Read();
  /** The first `count` are the read's good candidates. After `rank` the first `ties` are the best. */
  readonly hits: StaticArray<Candidate> = new StaticArray<Candidate>(MAX_CANDIDATES);
  count: i32 = 0;
  ties: i32 = 0;
  mapq: i32 = 0;
  /** The one hit that the read is given. */
  chosen: Candidate | null = null;

  /** Keeps the candidates that could become the best, or lower its mapq, once pairing is scored. */
  collectHits(minScore: i32): void {
    const read = this.read;
    const margin = UNPAIRED_COST + MAX_MAPQ / MAPQ_PER_POINT;
    const least = max(minScore, read.bestScore - margin);
    this.count = 0;
    for (let i = 0; i < read.count; i++) {
      const candidate = read.candidates[i];
      if (candidate.score < least) continue;
      candidate.pairedScore = candidate.score;
      this.hits[this.count++] = candidate;
    }
  }

  /** Takes the read's only candidate. */
  takeOnlyCandidate(): void {
    const hit = this.read.candidates[0];
    this.hits[0] = hit;
    this.chosen = hit;
    this.count = this.ties = 1;
    this.mapq = MAX_MAPQ;
  }

  /** The best score of this read beside a hit of its mate, less the cost of pairing the two. */
  pairScore(mate: Candidate): i32 {
    let best = NO_SCORE;
    for (let i = 0; i < this.count; i++)
      best = max(best, this.hits[i].score - pairCost(mate, this.hits[i]));
    return best;
  }

  hasPartnerFor(mate: Candidate): bool {
    for (let i = 0; i < this.count; i++) if (arePaired(this.hits[i], mate)) return true;
    return false;
  }

  /** Moves a hit to the end of the first `count`, and returns their new number. */
  moveToFront(index: i32, count: i32): i32 {
    const hit = this.hits[index];
    this.hits[index] = this.hits[count];
    this.hits[count] = hit;
    return count + 1;
  }

  /** Finds the hits with the best paired score, and the mapq. `tieBreaker` settles a tie. */
  rank(tieBreaker: i32): void {
    this.ties = this.mapq = 0;
    this.chosen = null;
    if (this.count == 0) return;
    let best = NO_SCORE;
    for (let i = 0; i < this.count; i++) best = max(best, this.hits[i].pairedScore);
    for (let i = 0; i < this.count; i++)
      if (this.hits[i].pairedScore == best) this.ties = this.moveToFront(i, this.ties);
    this.chosen = this.hits[tieBreaker % this.ties];
    if (this.ties > 1) return;
    let rivalLikelihood = 0.0;
    for (let i = 1; i < this.count; i++) {
      if (areSplitParts(this.hits[0], this.hits[i], this.read.length)) continue;
      const behind = best - this.hits[i].pairedScore;
      rivalLikelihood += Math.pow(10, <f64>(MAPQ_PER_POINT * behind) / -10);
    }
    this.mapq =
      rivalLikelihood == 0
        ? MAX_MAPQ
        : min(MAX_MAPQ, <i32>Math.round(10 * Math.log10(1 + 1 / rivalLikelihood)));
  }

  /** Of tied hits, chooses one that goes best with the mate's. */
  breakTieByMate(mate: Candidate, tieBreaker: i32): void {
    for (let i = 0, best = NO_SCORE; i < this.ties; i++) {
      const hit = this.hits[(tieBreaker + i) % this.ties];
      const score = hit.score - pairCost(mate, hit);
      if (score <= best) continue;
      best = score;
      this.chosen = hit;
    }
  }

  /** Lowers the mapq to what it would be if an unseen hit scored `scoreMargin` points less. */
  capMapq(scoreMargin: i32): void {
    this.mapq = min(this.mapq, max(0, MAPQ_PER_POINT * scoreMargin));
  }
}
