// What clips.ts and its kernel share.

export const MIN_CLIP = 5;
/** A cluster keeps at most this many bases on each side of its break. */
export const CLUSTER_BASES = 100;
/** A read with an error near the break is clipped a little early. */
export const JITTER = 8;
/** In a cluster's consensus, the quality of a base that its reads do not settle. */
export const UNSETTLED_QUALITY = 1;
