// Reading one lane, asked for in plain data so that any thread can do it.
import type { PairingOptions } from '../sam/alignment-reads.js';
import type { Fragments } from './fragments.js';
import { type Lane, readLane } from './lanes.js';
import { hasBarcodes, type ReadNames } from './read-batch.js';

export interface BatchOptions extends PairingOptions {
  /** Which batches keep their header lines: all, or those from the first linked-read barcode on. */
  names?: 'all' | 'barcoded';
}

export interface LaneRequest extends BatchOptions {
  lane: Lane;
  /** Its place among its sample's lanes. */
  number: number;
}

export interface LaneBatch {
  fragments: Fragments;
  /** The lane has shown a linked-read barcode by now. Looked for only if `names` is given. */
  barcoded: boolean;
}

export async function* laneBatches(
  { lane, number, names, ...pairing }: LaneRequest,
  onBytes?: (bytes: number) => void,
): AsyncGenerator<LaneBatch> {
  let barcoded = false;
  const keepNames =
    names && ((own: ReadNames): boolean => (barcoded ||= hasBarcodes(own)) || names === 'all');
  for await (const fragments of readLane(number, lane, { ...pairing, keepNames, onBytes }))
    yield { fragments, barcoded };
}
