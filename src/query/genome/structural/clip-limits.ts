// What the finders of clips and junctions share with their kernels.

export const MIN_CLIP = 5;
/** A cluster keeps at most this many bases on each side of its break. */
export const CLUSTER_BASES = 100;
/** A read with an error near the break is clipped a little early. */
export const JITTER = 8;
/** In a cluster's consensus, the quality of a base that its reads do not settle. */
export const UNSETTLED_QUALITY = 1;
/** The two ends of a junction may be alike for this many bases. */
export const MAX_HOMOLOGY = 60;
/** The reference bases that a clip may be compared with. */
export const FLANK = MAX_HOMOLOGY + CLUSTER_BASES;
