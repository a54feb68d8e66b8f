export const MAX_DISTANCE = 3;

// A read's outcome is guide << 2 | distance, or one of these.
export const UNMATCHED = -1;
export const AMBIGUOUS = -2;

/** The most edits that one flank adds to a score, however damaged it is. */
export const MAX_FLANK_EDITS = 3;
/** The score of a read that is unmatched. */
export const NO_SCORE = 255;
/** That of an unmatched read whose left flank is whole and exact at an offset. */
export const STRANGER_SCORE = 254;
