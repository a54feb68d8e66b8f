import { type Fragments, isPaired, mateOf } from '../../formats/reads/fragments.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import type { Layout, Matcher } from './matcher.js';

/** An offset, or a strand, needs this share of the guides that were seen. */
const MIN_OFFSET_SHARE = 0.0025;
const MIN_STRAND_SHARE = 0.1;
/**
 * An offset with less than this share of its neighbour's count is put down to reads with an indel
 * before the guide, and is ignored.
 */
const INDEL_SHADOW_SHARE = 0.03;
/**
 * After a failed sequencing cycle, hardly any read is exact. Matches with one mismatch are then
 * counted too: if exact ones are under this share of them, and they are at least this share of the
 * reads.
 */
const FEW_EXACT_SHARE = 0.1;
/** Sampling stops once so many guides are seen. */
const ENOUGH_GUIDES = 4000;

function sum(counts: Float64Array): number {
  return counts.reduce((total, count) => total + count, 0);
}

function commonOffsets(counts: Float64Array, total: number): number[] {
  const minCount = Math.max(total < 100 ? 1 : 2, MIN_OFFSET_SHARE * total);
  return [...counts.keys()].filter(
    (offset) =>
      counts[offset] >=
      Math.max(
        minCount,
        INDEL_SHADOW_SHARE * Math.max(counts[offset - 1] ?? 0, counts[offset + 1] ?? 0),
      ),
  );
}

/** By strand and offset, how many of one mate's reads have a guide there. */
function survey(
  matcher: Matcher,
  fragments: Fragments,
  mate: number,
  given?: number[],
): { counts: Float64Array[]; share: number } {
  const [exact, near] = [0, 1].map(() => [0, 1].map(() => new Float64Array(MAX_READ_LENGTH)));
  let found = 0;
  const reads = matcher.survey(
    mateOf(fragments, mate),
    () => found < ENOUGH_GUIDES,
    (strand, offset, mismatches) => {
      if (given && !given.includes(offset)) return;
      near[strand][offset]++;
      if (mismatches > 0) return;
      exact[strand][offset]++;
      found++;
    },
  );
  const nearCount = sum(near[0]) + sum(near[1]);
  const useNear = found < FEW_EXACT_SHARE * nearCount && nearCount >= FEW_EXACT_SHARE * reads;
  return useNear
    ? { counts: near, share: nearCount / reads }
    : { counts: exact, share: found / reads };
}

/**
 * Looks for guides at every position of a file's first reads. With `given` offsets, only the mate
 * and the strand are left to find.
 */
export function findLayout(
  matcher: Matcher,
  fragments: Fragments,
  given?: number[],
): Layout | undefined {
  const mates = (isPaired(fragments) ? [0, 1] : [0]).map((mate) =>
    survey(matcher, fragments, mate, given),
  );
  // Where both mates read through the guide, the first has the better bases.
  const mate = mates.length === 2 && mates[1].share > 1.2 * mates[0].share ? 1 : 0;
  const { counts } = mates[mate];
  const total = sum(counts[0]) + sum(counts[1]);
  const [forward, reverse] = counts.map((strand) =>
    total === 0 || sum(strand) < MIN_STRAND_SHARE * total
      ? []
      : (given ?? commonOffsets(strand, total)),
  );
  return forward.length + reverse.length > 0 ? { mate, forward, reverse } : undefined;
}
