// A match scores 1. These are the costs of the rest; a gap of n bases costs GAP_OPEN + n.

export const MISMATCH = 4;
/** For a base over an N of the reference. Any more, and two gaps would be cheaper than a run of N. */
export const OVER_UNKNOWN = 2;
export const GAP_OPEN = 6;
/** For each end of the read that is clipped, however long the clip. */
export const CLIP = 5;

/** The most diagonals in one alignment. */
export const MAX_BAND = 160;
