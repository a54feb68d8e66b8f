import type { BinnedRun } from '../runtime/bins.js';
import type { Genome } from '../seq/genome.js';
import { sortByKey } from '../seq/sorted.js';
import { HEADER_BYTES, type Records } from './records.js';

/** A record's bin is its start divided by this. */
export const BIN_BASES = 1024;

/** Reads with no place at all are spread over this many bins past the genome's end. */
const UNPLACED_BINS = 1024;

export function binCount(genome: Genome, withUnplaced: boolean): number {
  return Math.floor(genome.end / BIN_BASES) + 1 + (withUnplaced ? UNPLACED_BINS : 0);
}

/** Where the unplaced reads of a batch are filed. */
export function unplacedStart(genome: Genome, batch: number): number {
  return (binCount(genome, false) + (batch % UNPLACED_BINS)) * BIN_BASES;
}

/** The offset of each record that starts in [from, to). */
export function listRecords(records: Records, from = 0, to = Infinity): Uint32Array {
  const list = new Uint32Array(Math.ceil(records.used / HEADER_BYTES));
  let count = 0;
  for (let record = 0; record < records.used; record = records.next(record)) {
    if (records.start(record) >= from && records.start(record) < to) list[count++] = record;
  }
  return list.subarray(0, count);
}

/** Copies records into a run, grouped by bin and otherwise in their order. */
export function binRecords(records: Records): BinnedRun {
  const list = listRecords(records);
  const keys = new Uint32Array(list.length);
  for (let i = 0; i < list.length; i++) keys[i] = records.start(list[i]) / BIN_BASES;
  const [bins, sorted] = sortByKey(keys, list);
  // Records move as pairs of 32-bit words: as floats, bit patterns that are NaN could change.
  const from = new Int32Array(records.bytes.buffer, 0, records.used >>> 2);
  const to = new Int32Array(Buffer.allocUnsafeSlow(records.used).buffer);
  const counts = new Uint32Array(sorted.length);
  const offsets = new Uint32Array(sorted.length + 1);
  let distinct = 0;
  let at = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (distinct === 0 || bins[i] !== bins[distinct - 1]) bins[distinct++] = bins[i];
    const end = records.next(sorted[i]) >>> 2;
    for (let word = sorted[i] >>> 2; word < end; word += 2, at += 2) {
      to[at] = from[word];
      to[at + 1] = from[word + 1];
    }
    counts[distinct - 1]++;
    offsets[distinct] = 4 * at;
  }
  return {
    bins: bins.slice(0, distinct),
    counts: counts.slice(0, distinct),
    offsets: offsets.slice(0, distinct + 1),
    bytes: new Uint8Array(to.buffer),
  };
}
