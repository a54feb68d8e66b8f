// Cut a sequence into d + 1 pieces, and d edits leave one of them whole. So keys of the pieces find
// every sequence within d edits, which MinHash bands can only do with some probability.
import { murmurFinish, murmurStep } from '../../seq/murmur.js';

/** The key that a piece of a `length`-base sequence has if it lies `shift` bases later in `bases`. */
function pieceKey(
  bases: Uint8Array,
  length: number,
  piece: number,
  pieces: number,
  shift: number,
): number | undefined {
  const from = Math.floor((piece * length) / pieces) + shift;
  const to = Math.floor(((piece + 1) * length) / pieces) + shift;
  if (from < 0 || to > bases.length) return undefined;
  let hash = murmurStep(~piece, length);
  for (let i = from; i < to; i++) hash = murmurStep(hash, bases[i] & 3);
  return murmurFinish(hash, to - from + 1);
}

/** Writes the key of each piece of a stored sequence, from `out[at]` on. */
export function writePieceKeys(
  bases: Uint8Array,
  pieces: number,
  out: Int32Array,
  at: number,
): void {
  for (let piece = 0; piece < pieces; piece++)
    out[at + piece] = pieceKey(bases, bases.length, piece, pieces, 0) as number;
}

/**
 * The keys to look up: every sequence within `distance` edits has at least one of them. `distance`
 * must be less than `pieces`. Some unedited piece `i` has at most `i` edits before it and `distance
 * - i` after it, which bounds how far it is shifted.
 */
export function probeKeys(bases: Uint8Array, pieces: number, distance: number): number[] {
  const keys: number[] = [];
  for (let longer = -distance; longer <= distance && longer < bases.length; longer++) {
    for (let piece = 0; piece <= distance; piece++) {
      const after = distance - piece;
      const last = Math.min(piece, longer + after);
      for (let shift = Math.max(-piece, longer - after); shift <= last; shift++) {
        const key = pieceKey(bases, bases.length - longer, piece, pieces, shift);
        if (key !== undefined) keys.push(key);
      }
    }
  }
  return keys;
}
