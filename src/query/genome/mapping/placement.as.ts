import { arePaired, pairCost, UNPAIRED_COST } from './pairing.as';
import { Candidate, MAX_CANDIDATES, Read } from './read.as';

const MAX_MAPPING_QUALITY = 60;
/** Mapping quality for each point of score by which the best place leads. One mismatch gives 25. */
const QUALITY_A_POINT = 5;
/** Below any score, even with another added. */
export const HOPELESS = -1_000_000;

/** Where a read may be placed, and with what confidence. */
export class Placement {
  readonly read: Read = new Read();
  /** The first `count` are the read's good candidates. After `rank` the first `ties` are the best. */
  readonly places: StaticArray<Candidate> = new StaticArray<Candidate>(MAX_CANDIDATES);
  count: i32 = 0;
  ties: i32 = 0;
  quality: i32 = 0;
  /** The one place that the read is given. */
  chosen: Candidate | null = null;

  /** Takes the candidates that a mate's support could make the best. */
  gather(leastScore: i32): void {
    const read = this.read;
    const reach = UNPAIRED_COST + MAX_MAPPING_QUALITY / QUALITY_A_POINT;
    const least = max(leastScore, read.bestScore - reach);
    this.count = 0;
    for (let i = 0; i < read.count; i++) {
      const candidate = read.candidates[i];
      if (candidate.score < least) continue;
      candidate.total = candidate.score;
      this.places[this.count++] = candidate;
    }
  }

  /** Takes the read's only candidate. */
  settle(): void {
    const place = this.read.candidates[0];
    this.places[0] = place;
    this.chosen = place;
    this.count = this.ties = 1;
    this.quality = MAX_MAPPING_QUALITY;
  }

  /** The most that any place of this read adds to a place of its mate. */
  support(mate: Candidate): i32 {
    let best = HOPELESS;
    for (let i = 0; i < this.count; i++)
      best = max(best, this.places[i].score - pairCost(mate, this.places[i]));
    return best;
  }

  hasPartnerFor(mate: Candidate): bool {
    for (let i = 0; i < this.count; i++) if (arePaired(this.places[i], mate)) return true;
    return false;
  }

  /** Moves a place to the end of the first `count`, and returns their new number. */
  promote(index: i32, count: i32): i32 {
    const place = this.places[index];
    this.places[index] = this.places[count];
    this.places[count] = place;
    return count + 1;
  }

  /** Finds the places with the best total, and how far they lead. `dice` settles a tie. */
  rank(dice: i32): void {
    this.ties = this.quality = 0;
    this.chosen = null;
    if (this.count == 0) return;
    let best = HOPELESS;
    for (let i = 0; i < this.count; i++) best = max(best, this.places[i].total);
    let rivals = 0.0;
    for (let i = 0; i < this.count; i++) {
      const behind = best - this.places[i].total;
      if (behind == 0) this.ties = this.promote(i, this.ties);
      else rivals += Math.pow(10, <f64>(QUALITY_A_POINT * behind) / -10);
    }
    this.chosen = this.places[dice % this.ties];
    if (this.ties > 1) return;
    this.quality =
      rivals == 0
        ? MAX_MAPPING_QUALITY
        : min(MAX_MAPPING_QUALITY, <i32>Math.round(10 * Math.log10(1 + 1 / rivals)));
  }

  /** Of tied places, chooses one that goes best with the mate's. */
  follow(mate: Candidate, dice: i32): void {
    for (let i = 0, best = HOPELESS; i < this.ties; i++) {
      const place = this.places[(dice + i) % this.ties];
      const score = place.score - pairCost(mate, place);
      if (score <= best) continue;
      best = score;
      this.chosen = place;
    }
  }

  /** Lowers the quality to what a lead of so many points over an unseen place would give. */
  doubt(lead: i32): void {
    this.quality = min(this.quality, max(0, QUALITY_A_POINT * lead));
  }
}
