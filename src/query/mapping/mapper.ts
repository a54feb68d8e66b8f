import type { BandParameters } from '../../index/bands.js';
import type { PostingTable } from '../../index/postings.js';
import type { Genome } from '../../seq/genome.js';
import { type InsertModel, pairCost, UNPAIRED_COST } from './insert-size.js';
import { Placement } from './placement.js';
import { Prober } from './probe.js';
import { Read } from './read.js';
import { Rescuer } from './rescue.js';
import { EDIT_COST, Verifier } from './verify.js';

/** Of a repeat's many places, the mate is looked for beside this many. */
const MOST_RESCUES = 16;
/** Beside its mate a read has far fewer places to fit by chance, so a lower score will do. */
const RESCUED_LEAST_SCORE = 18;

/** Two mates that each lead chance by this much have the greatest mapping quality. */
const SURE_LEAD = 3;

/** Places one read or one pair at a time: load `reads`, call a method, and look at `placements`. */
export class Mapper {
  readonly reads = [new Read(), new Read()];
  readonly placements = [new Placement(), new Placement()];
  /** After `mapPair`: the mates face each other at a likely distance. */
  proper = false;
  private readonly verifier: Verifier;
  readonly prober: Prober;
  private readonly rescuer: Rescuer;

  constructor(genome: Genome, parameters: BandParameters, postings: PostingTable) {
    this.verifier = new Verifier(genome);
    this.prober = new Prober(parameters, postings, this.verifier);
    this.rescuer = new Rescuer(genome);
  }

  /** `dice`, a hash of the read's number, chooses among tied places. */
  mapSingle(mate: number, dice: number): void {
    const read = this.reads[mate];
    this.prober.probeSparsely(read, 1);
    this.prober.probeWaiting(read);
    if (!this.prober.isSettled(read)) this.prober.probeDensely(read);
    this.gather(mate);
    this.placements[mate].rank(dice);
    this.placements[mate].doubt(this.lead(mate));
  }

  mapPair(model: InsertModel, dice: number): void {
    const { reads, prober } = this;
    const first = this.placements[0];
    const second = this.placements[1];
    prober.probeSparsely(reads[0], 0);
    prober.probeSparsely(reads[1], 0);
    if (this.placePlainPair(model)) return;
    for (let mate = 0; mate < 2; mate++) {
      prober.probeSparsely(reads[mate], 1);
      this.gather(mate);
    }
    if (reads[0].waitingCount + reads[1].waitingCount > 0) this.probeRepeats(model);
    for (let mate = 0; mate < 2; mate++) {
      if (prober.isSettled(reads[mate]) || this.isVouchedFor(mate, model)) continue;
      prober.probeDensely(reads[mate]);
      this.gather(mate);
    }
    for (let mate = 0; mate < 2; mate++) this.rescue(mate, model);
    this.addSupport(first, second, model);
    this.addSupport(second, first, model);
    first.rank(dice);
    second.rank(dice);
    if (first.chosen && second.ties > 1) second.follow(first.chosen, model, dice);
    this.proper =
      !!first.chosen &&
      !!second.chosen &&
      pairCost(first.chosen, second.chosen, model) < UNPAIRED_COST;
    const firstLead = this.lead(0);
    const secondLead = this.lead(1);
    first.doubt(this.proper ? Math.max(0, firstLead) + Math.max(0, secondLead) : firstLead);
    second.doubt(this.proper ? Math.max(0, firstLead) + Math.max(0, secondLead) : secondLead);
  }

  /**
   * Most pairs have one candidate for each mate, and no tie that could have been missed. Any other
   * pair of places is then at least two edits worse, which leaves no doubt.
   */
  private placePlainPair(model: InsertModel): boolean {
    const { prober, placements } = this;
    const first = this.reads[0];
    const second = this.reads[1];
    if (
      first.count !== 1 ||
      second.count !== 1 ||
      !prober.isSettled(first) ||
      !prober.isSettled(second)
    )
      return false;
    if (
      first.bestScore < this.verifier.leastScore(first.length) + SURE_LEAD ||
      second.bestScore < this.verifier.leastScore(second.length) + SURE_LEAD
    )
      return false;
    if (pairCost(first.candidates[0], second.candidates[0], model) === UNPAIRED_COST) return false;
    placements[0].settle(first.candidates[0]);
    placements[1].settle(second.candidates[0]);
    return (this.proper = true);
  }

  /**
   * Trying every copy of a repeat is dear. The mate with rarer windows goes first, and if it has
   * one sure place, the other is looked for beside it instead.
   */
  private probeRepeats(model: InsertModel): void {
    const { reads, prober } = this;
    const leader =
      prober.isDone(reads[0]) ||
      (!prober.isDone(reads[1]) && reads[0].waitingCount <= reads[1].waitingCount)
        ? 0
        : 1;
    const follower = 1 - leader;
    prober.probeWaiting(reads[leader]);
    this.gather(leader);
    if (prober.isDone(reads[follower])) return;
    if (prober.isDone(reads[leader]) && this.hasOneSurePlace(leader)) {
      this.rescue(follower, model);
      if (this.isVouchedFor(follower, model)) return;
    }
    prober.probeWaiting(reads[follower]);
    this.gather(follower);
  }

  /** True if the read's best place leads the others by two edits. Puts that place first. */
  private hasOneSurePlace(mate: number): boolean {
    const { places, count } = this.placements[mate];
    let near = 0;
    for (let i = 0; i < count; i++) {
      const place = places[i];
      if (place.score <= this.reads[mate].bestScore - 2 * EDIT_COST) continue;
      places[i] = places[near];
      places[near++] = place;
    }
    return near === 1;
  }

  private gather(mate: number): void {
    const read = this.reads[mate];
    this.placements[mate].gather(read, this.verifier.leastScore(read.length));
  }

  /** True if the read's best place lies beside the one sure place of a settled mate. */
  private isVouchedFor(mate: number, model: InsertModel): boolean {
    const { places, count } = this.placements[mate];
    if (!this.prober.isSettled(this.reads[1 - mate]) || !this.hasOneSurePlace(1 - mate))
      return false;
    const anchor = this.placements[1 - mate].places[0];
    for (let i = 0; i < count; i++) {
      const place = places[i];
      // The clipped part may have a place of its own, across a wide gap or a junction.
      if (place.score < this.reads[mate].bestScore || place.leftClip + place.rightClip >= 16)
        continue;
      if (pairCost(place, anchor, model) < UNPAIRED_COST) return true;
    }
    return false;
  }

  /** Looks for the read beside each good place of its mate that has no partner yet. */
  private rescue(mate: number, model: InsertModel): void {
    const read = this.reads[mate];
    const own = this.placements[mate];
    const other = this.placements[1 - mate];
    // A rescued place beside the mate's can win only if the index may have missed one so good.
    let bestPair = -Infinity;
    for (let i = 0; i < other.count; i++)
      bestPair = Math.max(bestPair, other.places[i].score + own.support(other.places[i], model));
    const bestMissed = read.length - EDIT_COST * read.windowsSearched;
    let rescues = 0;
    for (let i = 0; i < other.count && rescues < MOST_RESCUES; i++) {
      const place = other.places[i];
      if (
        place.score + bestMissed < bestPair ||
        place.score < this.reads[1 - mate].bestScore - 2 * EDIT_COST
      )
        continue;
      if (this.hasPartner(own, i, other, model)) continue;
      this.rescuer.rescue(read, place, model);
      rescues++;
    }
    if (read.verified === read.count) return;
    this.verifier.verify(read);
    own.gather(read, Math.min(RESCUED_LEAST_SCORE, this.verifier.leastScore(read.length)));
    this.dropWeakOrphans(mate, model);
  }

  private hasPartner(own: Placement, index: number, other: Placement, model: InsertModel): boolean {
    for (let i = 0; i < own.count; i++)
      if (pairCost(own.places[i], other.places[index], model) < UNPAIRED_COST) return true;
    return false;
  }

  /** A place below the usual least score stays only if a mate stands beside it. */
  private dropWeakOrphans(mate: number, model: InsertModel): void {
    const own = this.placements[mate];
    const least = this.verifier.leastScore(this.reads[mate].length);
    let kept = 0;
    for (let i = 0; i < own.count; i++) {
      if (own.places[i].score >= least || this.hasPartner(this.placements[1 - mate], i, own, model))
        own.places[kept++] = own.places[i];
    }
    own.count = kept;
  }

  private addSupport(own: Placement, other: Placement, model: InsertModel): void {
    if (other.count === 0) return;
    for (let i = 0; i < own.count; i++) own.places[i].total += other.support(own.places[i], model);
  }

  /** By how many points the chosen place surely leads chance, and places that were not tried. */
  private lead(mate: number): number {
    const read = this.reads[mate];
    const { chosen } = this.placements[mate];
    if (!chosen) return 0;
    const overChance = chosen.score - this.verifier.leastScore(read.length) + 3;
    if (!read.repetitive) return overChance;
    return Math.min(
      overChance,
      Math.max(1, chosen.score - read.length + EDIT_COST * read.windowsSearched),
    );
  }
}
