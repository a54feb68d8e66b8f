// How many proper pairs have each insert size: the bases from one mate's 5' end to the other's.
import {
  PROPER_PAIR,
  SECOND_MATE,
  SECONDARY,
  SUPPLEMENTARY,
} from '../../../formats/sam/sam-flags.js';
import type { Records } from '../records/records.js';
import { MAX_INSERT } from './insert-model.js';

/** Pairs by size, up to the longest that was seen. */
export function countInsertSizes(records: Records): Uint32Array {
  const pairs = new Uint32Array(MAX_INSERT + 1);
  for (let record = 0; record < records.bytes.length; record = records.next(record)) {
    const flags = records.flags(record) & (PROPER_PAIR | SECOND_MATE | SECONDARY | SUPPLEMENTARY);
    if (flags !== PROPER_PAIR) continue;
    const size = Math.abs(records.mateFivePrime(record) - records.fivePrime(record)) + 1;
    if (size <= MAX_INSERT) pairs[size]++;
  }
  return pairs.slice(0, pairs.findLastIndex(Boolean) + 1);
}

export function addInsertSizes(sum: number[], part: Uint32Array): void {
  for (let size = 0; size < part.length; size++) sum[size] = (sum[size] ?? 0) + part[size];
}
