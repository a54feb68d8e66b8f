// Most of a large genome may have no reads. Those stretches are neither scanned nor stored by base.
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import { BLOCK_BASES } from '../../../storage/sqlite/genome/palette.js';
import type { Genome } from '../../../seq/genome.js';

/** A shorter run takes less room base by base than as a chunk of the reference. */
const LEAST_BASES = 4 * BLOCK_BASES;

/** A region's targets, in two parts. */
export interface SplitTargets {
  /** Runs of whole blocks of results that no read reaches. */
  uncovered: Stretch[];
  covered: Stretch[];
}

interface PlacedReads {
  genome: Genome;
  origin: number;
  targets: Stretch[];
  starts: Uint32Array;
  reach: number;
  firstFrom(pos: number): number;
}

/** Splits the targets by where the reads lie now, which realignment changes. */
export function splitTargets(region: PlacedReads): SplitTargets {
  const { genome, origin, targets, starts, reach } = region;
  const uncovered: Stretch[] = [];
  const add = (from: number, to: number): void => {
    if (to - from < LEAST_BASES) return;
    const endsContig = genome.ends[genome.contigAt(origin + from)] === origin + to;
    const first = Math.ceil((origin + from) / BLOCK_BASES) * BLOCK_BASES - origin;
    const end = endsContig ? to : to - ((origin + to) % BLOCK_BASES);
    if (end - first >= LEAST_BASES) uncovered.push([first | 0, end | 0]);
  };
  for (const [from, to] of targets) {
    let free = from;
    for (let read = region.firstFrom(from - reach); read < starts.length && starts[read] < to;) {
      add(free, starts[read]);
      free = starts[read] + reach;
      // No run lies before a read that starts this near, so only the last of those matters.
      read = Math.max(read + 1, region.firstFrom(Math.min(to, free + LEAST_BASES)) - 1);
    }
    add(free, to);
  }
  const left = Stretches.of(uncovered);
  const covered = targets
    .flatMap(([from, to]) => left.gapsWithin(from, to))
    .map(([from, to]): Stretch => [from | 0, to | 0]);
  return { uncovered, covered };
}
