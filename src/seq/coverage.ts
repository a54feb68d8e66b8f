import { sortIntegers } from './sorted.js';

/**
 * Depth along a sequence, as its changes. Change `i` comes after `boundaries[i]` bases: it leaves
 * the depth before it (`depths[i - 1]`, or 0) for `depths[i]`. So an extent [start, end) is the
 * boundaries start and end, whose 0-based transition positions are start - 1 and end - 1.
 */
export interface Transitions {
  boundaries: Uint32Array;
  depths: Int32Array;
}

export const MAX_BOUNDARY = 2 ** 32 - 2;

const NONE: Transitions = { boundaries: new Uint32Array(0), depths: new Int32Array(0) };
const PAST_ALL = MAX_BOUNDARY + 1;

/** The first `count`, copied only if that frees a good part of the arrays. */
function trimmed(boundaries: Uint32Array, depths: Int32Array, count: number): Transitions {
  if (count === depths.length) return { boundaries, depths };
  if (8 * count > 7 * depths.length)
    return { boundaries: boundaries.subarray(0, count), depths: depths.subarray(0, count) };
  return { boundaries: boundaries.slice(0, count), depths: depths.slice(0, count) };
}

/** The transitions of extents, from their starts and their ends, each sorted. */
function sweep(starts: Uint32Array, ends: Uint32Array): Transitions {
  const boundaries = new Uint32Array(2 * ends.length);
  const depths = new Int32Array(2 * ends.length);
  let count = 0;
  for (let opened = 0, closed = 0, depth = 0; closed < ends.length;) {
    const boundary = opened < starts.length ? Math.min(starts[opened], ends[closed]) : ends[closed];
    while (opened < starts.length && starts[opened] === boundary) opened++;
    while (closed < ends.length && ends[closed] === boundary) closed++;
    if (opened - closed === depth) continue;
    boundaries[count] = boundary;
    depths[count++] = depth = opened - closed;
  }
  return trimmed(boundaries, depths, count);
}

/** The sum of two coverages. */
export function mergeTransitions(a: Transitions, b: Transitions): Transitions {
  if (a.depths.length === 0) return b;
  if (b.depths.length === 0) return a;
  const boundaries = new Uint32Array(a.depths.length + b.depths.length);
  const depths = new Int32Array(boundaries.length);
  let count = 0;
  for (let i = 0, j = 0, first = 0, second = 0, depth = 0; i + j < boundaries.length;) {
    const nextOfA = i < a.depths.length ? a.boundaries[i] : PAST_ALL;
    const nextOfB = j < b.depths.length ? b.boundaries[j] : PAST_ALL;
    if (nextOfA <= nextOfB) first = a.depths[i++];
    if (nextOfB <= nextOfA) second = b.depths[j++];
    if (first + second === depth) continue;
    boundaries[count] = Math.min(nextOfA, nextOfB);
    depths[count++] = depth = first + second;
  }
  return trimmed(boundaries, depths, count);
}

/** Sums extents that come in any order. Its memory follows the number of transitions. */
export class Coverage {
  private merged = NONE;
  private starts: Uint32Array;
  private ends: Uint32Array;
  private count = 0;

  constructor(expected = 8) {
    this.starts = new Uint32Array(Math.max(1, expected));
    this.ends = new Uint32Array(this.starts.length);
  }

  add(start: number, end: number): void {
    if (this.count === this.starts.length) {
      // Batches grow with the list that they are merged into, so merging takes linear time in all.
      const length = this.finish().depths.length >>> 2;
      if (length > this.starts.length)
        [this.starts, this.ends] = [new Uint32Array(length), new Uint32Array(length)];
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  /** The transitions so far. */
  finish(): Transitions {
    const [starts, ends] = [this.starts, this.ends].map((list) =>
      sortIntegers(this.count === list.length ? list : list.subarray(0, this.count)),
    );
    this.count = 0;
    return (this.merged = mergeTransitions(this.merged, sweep(starts, ends)));
  }
}
