// Marks of the few reads that most passes over a region care about.

/** It has a gap or a clip. */
export const GAPPED_OR_CLIPPED = 1;
/** Its mapping quality is below CONFIDENT_MAPQ. */
export const LOW_MAPQ = 2;
/** It has a mate, but not where one should be. */
export const DISCORDANT = 4;
