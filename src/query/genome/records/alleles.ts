/** The alleles at a position are the codes of A, C, G and T, and then this one for a deleted base. */
export const DELETIONS = 4;

/** A longer insertion or deletion is a structural variant. */
export const MAX_INDEL_LENGTH = 64;
