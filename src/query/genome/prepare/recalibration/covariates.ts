// What a base's error rate is taken to depend on, within one read group: its reported quality, its
// cycle (counted apart for second mates), and its context, which is the base with the one before it
// as they were sequenced.
import { REVERSE, SECOND_MATE } from '../../../../formats/sam/sam-flags.js';
import { KNOWN, MAX_QUALITY, MAX_READ_LENGTH } from '../../../../seq/bases.js';
import type { Records } from '../../records/records.js';

export const QUALITIES = MAX_QUALITY + 1;
/** Sixteen pairs of bases, and one for a read's first base or one after an N. */
export const CONTEXTS = 17;

/** The columns of a table with a row for each quality: the contexts, and then the cycles. */
export function columnCount(longestRead: number): number {
  return CONTEXTS + 2 * longestRead;
}

/** The two columns of each base of a record, by its offset. */
export class Covariates {
  readonly contexts = new Int32Array(MAX_READ_LENGTH);
  readonly cycles = new Int32Array(MAX_READ_LENGTH);

  describe(records: Records, record: number): void {
    const { contexts, cycles } = this;
    const { bytes } = records;
    const bases = records.basesAt(record);
    const length = records.length(record);
    const reverse = (records.flags(record) & REVERSE) !== 0;
    const first = CONTEXTS + (records.flags(record) & SECOND_MATE ? 1 : 0);
    for (let cycle = 0, before = 0; cycle < length; cycle++) {
      const offset = reverse ? length - 1 - cycle : cycle;
      const base = bytes[bases + offset] ^ (reverse ? 3 : 0);
      contexts[offset] = before < KNOWN ? CONTEXTS - 1 : ((before & 3) << 2) | (base & 3);
      cycles[offset] = first + 2 * cycle;
      before = base;
    }
  }
}
