// The stretch that is drawn around a variant. The file and the page must agree on it.

/** Depths are kept in tiles of this many bins, which neighbouring variants share. */
export const TILE_BINS = 32;
const FLANK_BINS = 64;

export interface Window {
  /** Bases in a bin. Bin `i` holds the bases after `i * step`. */
  step: number;
  firstBin: number;
  lastBin: number;
}

/** A large change gets wider bins, so that it fills at most half of the window. */
export function windowAround(pos: number, end: number, finestStep: number, length: number): Window {
  let step = finestStep;
  while (end - pos > FLANK_BINS * step) step *= 2;
  const middle = Math.floor((pos + end) / 2 / step);
  return {
    step,
    firstBin: Math.max(0, middle - FLANK_BINS),
    lastBin: Math.min(Math.ceil(length / step) - 1, middle + FLANK_BINS),
  };
}

export function tileKey(step: number, bin: number): string {
  return `${step} ${Math.floor(bin / TILE_BINS)}`;
}
