// A long alignment reaches the call stage as tiles: records that each vote on one cell of a grid.

/** Positions in a cell: a power of two. */
export const TILE_BASES = 512;
/** A tile has this much of the alignment before its cell, and this much after: gaps lie at a repeat's left end. */
export const TILE_BEFORE = 32;
export const TILE_AFTER = 96;

/** Bits for the ends of a tile's alignment that are also ends of the molecule, but for its adapters. */
export const LEFT_END = 1;
export const RIGHT_END = 2;
