/** The alleles at a position are the codes of A, C, G and T, and then this one for a deleted base. */
export const DELETIONS = 4;

/** Bases of lower quality than this do not vote. */
export const MIN_BASE_QUALITY = 6;
