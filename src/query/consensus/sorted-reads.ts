// Reading headers in sorted order misses the cache. So each is read once, in the order of memory,
// and what the passes over a region need of every read is kept in columns.
import { MATE_UNMAPPED, PAIRED, PROPER_PAIR, UNMAPPED } from '../../formats/sam/sam-flags.js';
import { sortByKey } from '../../seq/sorted.js';
import { CONFIDENT, type Records } from '../records.js';

// Marks of the few reads that most passes care about.
/** It has a gap or a clip. */
export const BROKEN = 1;
/** Its place is not certain. */
export const DOUBTFUL = 2;
/** It has a mate, but not where one should be. */
export const DISCORDANT = 4;

export interface SortedReads {
  reads: Uint32Array;
  starts: Uint32Array;
  ends: Uint32Array;
  marks: Uint8Array;
  unmapped: Uint32Array;
}

export function marksOf(records: Records, record: number): number {
  const discordant = (records.flags(record) & (PAIRED | PROPER_PAIR | MATE_UNMAPPED)) === PAIRED;
  return (
    BROKEN * +(records.opCount(record) > 1) +
    DOUBTFUL * +(records.quality(record) < CONFIDENT) +
    DISCORDANT * +discordant
  );
}

/** An unmapped read's key has this bit, which sorts it after the others. */
const LAST = 1 << 21;

function readHeaders(
  records: Records,
  list: Uint32Array,
  origin: number,
  keys: Uint32Array,
  details: Uint32Array,
  order: Uint32Array,
): number {
  let mapped = 0;
  for (let i = 0; i < list.length; i++) {
    const isMapped = +((records.flags(list[i]) & UNMAPPED) === 0);
    keys[i] = records.start(list[i]) - origin + LAST * (1 - isMapped);
    details[i] = (records.span(list[i]) << 8) | marksOf(records, list[i]);
    order[i] = i;
    mapped += isMapped;
  }
  return mapped;
}

function fillColumns(
  { starts, ends, marks }: SortedReads,
  order: Uint32Array,
  details: Uint32Array,
  list: Uint32Array,
): void {
  for (let read = 0; read < starts.length; read++) {
    ends[read] = starts[read] + (details[order[read]] >>> 8);
    marks[read] = details[order[read]];
  }
  for (let read = 0; read < order.length; read++) order[read] = list[order[read]];
}

/** Sorts records that start within 2^21 of `origin`. Those that start together keep their order. */
export function sortReads(records: Records, list: Uint32Array, origin: number): SortedReads {
  const [unsortedKeys, details, unsorted] = [0, 1, 2].map(() => new Uint32Array(list.length));
  const mapped = readHeaders(records, list, origin, unsortedKeys, details, unsorted);
  const [keys, order] = sortByKey(unsortedKeys, unsorted);
  const sorted = {
    reads: order.subarray(0, mapped),
    starts: keys.subarray(0, mapped),
    ends: new Uint32Array(mapped),
    marks: new Uint8Array(mapped),
    unmapped: order.subarray(mapped),
  };
  fillColumns(sorted, order, details, list);
  return sorted;
}
