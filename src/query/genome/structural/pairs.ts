import {
  DUPLICATE,
  MATE_REVERSE,
  REVERSE,
  SECONDARY,
  SUPPLEMENTARY,
} from '../../../formats/sam/sam-flags.js';
import { lowerBound } from '../../../seq/sorted.js';
import { DISCORDANT } from '../records/marks.js';
import type { Region } from '../records/region.js';
import { CONFIDENT_MAPQ } from '../records/records.js';
import type { Side } from './clips.js';

/** One end of a junction: the sample follows the reference up to `boundary`, going towards `side`. */
export interface End {
  boundary: number;
  side: Side;
}

/** Pairs that agree on a junction. Its ends lie at or beyond these. */
export interface PairCluster {
  ends: [End, End];
  pairs: number;
}

/** A mate may lie a little past the junction, where the two sides are alike. */
const OVERSHOOT = 30;

/**
 * The confident pairs in a region whose mates do not face each other at a likely distance. Each is
 * two numbers, the lower mate first: where the mate's far end lies, negative on the reverse strand.
 */
export function findDiscordantPairs(region: Region): number[] {
  const found: number[] = [];
  for (const read of region.marked(DISCORDANT)) {
    const { records, reads, starts } = region;
    if (starts[read] < region.from || starts[read] >= region.to) continue;
    const record = reads[read];
    const flags = records.flags(record);
    if (flags & (SECONDARY | SUPPLEMENTARY | DUPLICATE)) continue;
    const start = records.start(record);
    const mateStart = records.mateStart(record);
    if (!region.touchesTarget(starts[read], starts[read] + records.span(record))) continue;
    if (
      start >= mateStart ||
      Math.min(records.mapq(record), records.mateMapq(record)) < CONFIDENT_MAPQ
    )
      continue;
    found.push(flags & REVERSE ? -start : start + records.span(record));
    found.push(flags & MATE_REVERSE ? -mateStart : mateStart + records.mateSpan(record));
  }
  return found;
}

/** A sample's discordant pairs. With the signs above, a junction always lies above its mates. */
export class DiscordantPairs {
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    found: number[],
    private readonly longestInsert: number,
  ) {
    const order = Uint32Array.from({ length: found.length / 2 }, (_, i) => 2 * i).sort(
      (a, b) => found[a] - found[b],
    );
    this.lower = Float64Array.from(order, (at) => found[at]);
    this.upper = Float64Array.from(order, (at) => found[at + 1]);
  }

  /** Counts the pairs that straddle a junction, lower end first, and takes them out. */
  claim([first, second]: [End, End]): number {
    const { lower, upper, longestInsert } = this;
    const [from, to] = [first.boundary * first.side, second.boundary * second.side];
    let pairs = 0;
    for (let i = lowerBound(lower, from - longestInsert); lower[i] <= from + OVERSHOOT; i++) {
      if (!(upper[i] <= to + OVERSHOOT && from - lower[i] + to - upper[i] <= longestInsert))
        continue;
      upper[i] = NaN;
      pairs++;
    }
    return pairs;
  }

  /** Groups the pairs that no junction has claimed. */
  clusters(minPairs: number): PairCluster[] {
    const { lower, upper, longestInsert } = this;
    const clusters: PairCluster[] = [];
    for (let first = 0; first < lower.length; first++) {
      const seed = upper[first];
      let [pairs, from, to] = [0, lower[first], seed];
      for (let i = first; !Number.isNaN(seed) && lower[i] <= lower[first] + longestInsert; i++) {
        if (!(Math.abs(upper[i] - seed) <= longestInsert)) continue;
        [pairs, from, to] = [pairs + 1, lower[i], Math.max(to, upper[i])];
        upper[i] = NaN;
      }
      if (pairs >= minPairs) clusters.push({ ends: [endOf(from), endOf(to)], pairs });
    }
    return clusters;
  }
}

function endOf(signed: number): End {
  return { boundary: Math.abs(signed), side: signed < 0 ? -1 : 1 };
}
