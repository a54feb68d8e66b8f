import { type InsertModel, pairCost, UNPAIRED_COST } from './insert-size.js';
import type { Candidate, Read } from './read.js';

const MAX_MAPPING_QUALITY = 60;
/** Mapping quality for each point of score by which the best place leads. One mismatch gives 25. */
const QUALITY_A_POINT = 5;

/** Where a read may be placed, and with what confidence. */
export class Placement {
  /** The first `count` are the read's good candidates. After `rank` the first `ties` are the best. */
  readonly places: Candidate[] = [];
  count = 0;
  ties = 0;
  quality = 0;
  /** The one place that the read is given. */
  chosen?: Candidate;

  /** Takes the candidates that a mate's support could make the best. */
  gather(read: Read, leastScore: number): void {
    const least = Math.max(
      leastScore,
      read.bestScore - UNPAIRED_COST - MAX_MAPPING_QUALITY / QUALITY_A_POINT,
    );
    this.count = 0;
    for (let i = 0; i < read.count; i++) {
      const candidate = read.candidates[i];
      if (candidate.score < least) continue;
      candidate.total = candidate.score;
      this.places[this.count++] = candidate;
    }
  }

  /** Takes a read's only place. */
  settle(place: Candidate): void {
    this.places[0] = this.chosen = place;
    this.count = this.ties = 1;
    this.quality = MAX_MAPPING_QUALITY;
  }

  /** The most that any place of this read adds to a place of its mate. */
  support(mate: Candidate, model: InsertModel): number {
    let best = -Infinity;
    for (let i = 0; i < this.count; i++)
      best = Math.max(best, this.places[i].score - pairCost(mate, this.places[i], model));
    return best;
  }

  /** Finds the places with the best total, and how far they lead. `dice` settles a tie. */
  rank(dice: number): void {
    const { places, count } = this;
    this.ties = this.quality = 0;
    this.chosen = undefined;
    if (count === 0) return;
    let best = -Infinity;
    for (let i = 0; i < count; i++) best = Math.max(best, places[i].total);
    let rivals = 0;
    for (let i = 0; i < count; i++) {
      const place = places[i];
      if (place.total === best) {
        places[i] = places[this.ties];
        places[this.ties++] = place;
      } else {
        rivals += 10 ** ((QUALITY_A_POINT * (place.total - best)) / 10);
      }
    }
    this.chosen = places[dice % this.ties];
    if (this.ties > 1) return;
    this.quality =
      rivals === 0
        ? MAX_MAPPING_QUALITY
        : Math.min(MAX_MAPPING_QUALITY, Math.round(10 * Math.log10(1 + 1 / rivals)));
  }

  /** Of tied places, chooses one that goes best with the mate's. */
  follow(mate: Candidate, model: InsertModel, dice: number): void {
    let best = -Infinity;
    for (let i = 0; i < this.ties; i++) {
      const place = this.places[(dice + i) % this.ties];
      const score = place.score - pairCost(mate, place, model);
      if (score <= best) continue;
      best = score;
      this.chosen = place;
    }
  }

  /** Lowers the quality to what a lead of so many points over an unseen place would give. */
  doubt(lead: number): void {
    this.quality = Math.min(this.quality, Math.max(0, QUALITY_A_POINT * lead));
  }
}
