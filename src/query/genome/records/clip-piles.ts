import { PILE } from '../../../kernel/bindings.js';
import type { Region } from './region.js';

/** Confident reads that are clipped on the same side, at positions `from` to `to`. */
export interface ClipPile {
  from: number;
  to: number;
  /** 1 if they are clipped on their right, and -1 if on their left. */
  side: 1 | -1;
  reads: number;
  longestClip: number;
}

/** Where reads leave the reference together, in the region and its halo. */
export function clipPiles({ kernel, rules }: Region): ClipPile[] {
  const { bytes, i32 } = PILE;
  return ([1, -1] as const).flatMap((side) =>
    kernel.withTemporaryMemory(() => {
      const count = kernel.exports.findPiles(side, rules.minMapq);
      return kernel.readStructs(kernel.exports.piles.value, count, bytes, (words, at) => ({
        from: words[at + i32.from],
        to: words[at + i32.to],
        side,
        reads: words[at + i32.reads],
        longestClip: words[at + i32.longestClip],
      }));
    }),
  );
}
