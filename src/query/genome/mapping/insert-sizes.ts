// How many pairs have each insert size: the bases from one mate's 5' end to the other's. Any mates
// that face each other count, since the limit on proper pairs would hide a second peak.
import {
  MATE_REVERSE,
  MATE_UNMAPPED,
  PAIRED,
  REVERSE,
  SECONDARY,
  SUPPLEMENTARY,
  UNMAPPED,
} from '../../../formats/sam/sam-flags.js';
import type { Records } from '../records/records.js';
import { MAX_INSERT } from './insert-model.js';

const FORWARD_MATE = PAIRED | MATE_REVERSE;
const TESTED = FORWARD_MATE | REVERSE | UNMAPPED | MATE_UNMAPPED | SECONDARY | SUPPLEMENTARY;

/** Pairs by size, up to the longest that was seen. */
export function countInsertSizes(records: Records): Uint32Array {
  const pairs = new Uint32Array(MAX_INSERT + 1);
  for (let record = 0; record < records.bytes.length; record = records.next(record)) {
    if ((records.flags(record) & TESTED) !== FORWARD_MATE) continue;
    const size = records.mateFivePrime(record) - records.fivePrime(record) + 1;
    if (size > 0 && size <= MAX_INSERT) pairs[size]++;
  }
  return pairs.slice(0, pairs.findLastIndex(Boolean) + 1);
}

export function addInsertSizes(sum: number[], part: ArrayLike<number>): void {
  for (let size = 0; size < part.length; size++) sum[size] = (sum[size] ?? 0) + part[size];
}
