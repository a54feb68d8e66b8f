// The two rules that find breakpoints in a contig's coverage.
import type { Transitions } from '../../seq/coverage.js';
import { lowerBound } from '../../seq/sorted.js';
import type { Breakpoint } from '../../storage/sqlite/assembly/breakpoints.js';

/** Two positions at which to cut a contig, each given as the number of bases before it. */
export type Cuts = [first: number, second: number];

/** The stretches below `cutoff`, other than those that reach an end of the contig. */
function dips({ boundaries, depths }: Transitions, cutoff: number): Cuts[] {
  const found: Cuts[] = [];
  for (let i = 0, fall = -1, wasHigh = false; i < depths.length; i++) {
    if (depths[i] >= cutoff === wasHigh) continue;
    wasHigh = !wasHigh;
    if (!wasHigh) fall = boundaries[i];
    else if (fall >= 0) found.push([fall, boundaries[i]]);
  }
  return found;
}

export function depthRule(depth: Transitions, cutoff: number, maxGap = Infinity): Cuts[] {
  return dips(depth, cutoff).filter(([fall, rise]) => rise - fall < maxGap);
}

/**
 * `spanning` counts, for each window's start, the molecules that hold the window and the base after
 * it. A run of windows with too few is cut at the end of its first window, and at the start of the
 * next window that has enough.
 */
export function spanningRule(spanning: Transitions, window: number, span: number): Cuts[] {
  return dips(spanning, span).map(([fall, rise]) => [fall + window, rise]);
}

/** A row for each cut, with the other as its mate. Two cuts at one place make one row. */
export function breakpointRows(
  contig: string,
  kind: string,
  found: Cuts[],
  { boundaries, depths }: Transitions,
): Breakpoint[] {
  const depthAt = (pos: number): number => depths[lowerBound(boundaries, pos) - 1] ?? 0;
  return found.flatMap(([first, second]) =>
    [...new Set([first, second])].map((pos) => ({
      pos,
      kind,
      mateContig: contig,
      matePos: pos === first ? second : first,
      depth: depthAt(pos),
      nextDepth: depthAt(pos + 1),
    })),
  );
}
