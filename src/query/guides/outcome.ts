export const MAX_DISTANCE = 3;

// A read's outcome is guide << 2 | distance, or one of these.
export const UNMATCHED = -1;
export const AMBIGUOUS = -2;
