// Marks of the few reads that most passes over a region care about.

/** It has a gap or a clip. */
export const BROKEN = 1;
/** Its place is not certain. */
export const DOUBTFUL = 2;
/** It has a mate, but not where one should be. */
export const DISCORDANT = 4;
