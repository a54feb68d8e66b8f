export const READ_TYPES = ['short', 'long', 'assembly'] as const;

/** Long reads and the contigs of an assembly are mapped alike, and reach the call stage as tiles. */
export type ReadType = (typeof READ_TYPES)[number];
