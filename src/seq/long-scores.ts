/** What long reads are aligned by. A gap of n bases costs `gapOpen + n * LONG_GAP_BASE`. */
export interface LongScores {
  mismatch: number;
  gapOpen: number;
  /** An alignment ends where its score has fallen this far below its best. */
  maxDrop: number;
}

export const LONG_MATCH = 2;
export const LONG_GAP_BASE = 2;

/** Twice those of scores.ts, so that accurate reads and contigs spell a change as short reads do. */
export const ACCURATE_SCORES: LongScores = { mismatch: 8, gapOpen: 12, maxDrop: 200 };
/** For reads with an error in every few bases, most of them gaps. */
export const NOISY_SCORES: LongScores = { mismatch: 4, gapOpen: 4, maxDrop: 400 };
