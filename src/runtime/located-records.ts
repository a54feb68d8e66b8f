import { readSpill, type SpillHandle } from '../system/spill-file.js';

/** Where the records of a range are: stretches of the spill file, and then those still in memory. */
export interface LocatedRecords {
  file: SpillHandle;
  /** Each stretch's first byte, and the byte after its last. */
  stretches: Float64Array;
  held: Uint8Array;
}

/** A buffer that is not cleared first. */
function allocate(bytes: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(bytes).buffer);
}

export function joinPieces(pieces: Uint8Array[]): Uint8Array {
  const joined = allocate(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** Any thread of the process can do this, while the store is open. `room` gives the place for them. */
export function gatherRecords(
  { file, stretches, held }: LocatedRecords,
  room = allocate,
): Uint8Array {
  if (stretches.length === 0 && room === allocate) return held;
  let stored = 0;
  for (let i = 0; i < stretches.length; i += 2) stored += stretches[i + 1] - stretches[i];
  const joined = room(stored + held.length);
  for (let i = 0, at = 0; i < stretches.length; i += 2) {
    const end = at + stretches[i + 1] - stretches[i];
    readSpill(file, joined.subarray(at, end), stretches[i]);
    at = end;
  }
  joined.set(held, stored);
  return joined;
}
