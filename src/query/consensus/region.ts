import { decodeBases } from '../../seq/bases.js';
import { DELETION, MATCH } from '../../seq/cigar.js';
import type { Genome } from '../../seq/genome.js';
import { lowerBound } from '../../seq/sorted.js';
import type { Stretch, Stretches } from '../../seq/stretches.js';
import { listRecords } from '../binning.js';
import type { Records } from '../records.js';
import { marksOf, sortReads } from './sorted-reads.js';

/** In `Region.offsetAt`: the read has a deletion there, or does not reach there. */
export const DELETED = -1;
export const ABSENT = -2;

/**
 * A stretch of the genome to call, with the reads on and around it, sorted by start. Its places are
 * small integers counted from `origin`; it is answerable for places [from, to).
 */
export class Region {
  readonly origin: number;
  readonly from: number;
  readonly to: number;
  /** Base bytes, for every place that a read can reach. */
  readonly reference: Uint8Array;
  /** The places within [from, to) that are to be called. */
  readonly targets: Stretch[];
  /** The unmapped reads that are filed in [from, to), in order. */
  readonly unmapped: Uint32Array;
  /** For each mapped read: its record, the places where it starts and ends, and its marks. Reads that start together are in the input's order. */
  readonly reads: Uint32Array;
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  readonly marks: Uint8Array;

  /** `records` has at least those that start within `halo` of [from, to), none wider than `reach`. */
  constructor(
    readonly genome: Genome,
    private readonly scope: Stretches,
    readonly records: Records,
    { from, to }: { from: number; to: number },
    halo: number,
    readonly reach: number,
  ) {
    this.origin = Math.max(0, from - halo - reach);
    // Positions are floats; `| 0` keeps every loop over places on integers.
    this.from = (from - this.origin) | 0;
    this.to = (to - this.origin) | 0;
    this.reference = genome.unpack(this.origin, to + halo + 2 * reach);

    this.targets = scope
      .within(from, to)
      .map(([start, end]) => [(start - this.origin) | 0, (end - this.origin) | 0]);
    const columns = sortReads(
      this.records,
      listRecords(this.records, from - halo, to + halo),
      this.origin,
    );
    ({ reads: this.reads, starts: this.starts, ends: this.ends, marks: this.marks } = columns);
    this.unmapped = columns.unmapped.filter(
      (record) => this.records.start(record) >= from && this.records.start(record) < to,
    );
  }

  /** Brings the order and the columns up to date with reads that were given new records. */
  resort(changed: Iterable<number>): void {
    const { records, origin, reads, starts, ends, marks } = this;
    for (const read of changed) {
      starts[read] = records.start(reads[read]) - origin;
      ends[read] = starts[read] + records.span(reads[read]);
      marks[read] = marksOf(records, reads[read]);
    }
    for (let read = 1; read < reads.length; read++) {
      if (starts[read - 1] <= starts[read]) continue;
      const place = lowerBound(starts, starts[read] + 1, 0, read);
      for (const column of [reads, starts, ends, marks]) {
        const value = column[read];
        column.copyWithin(place + 1, place, read)[place] = value;
      }
    }
  }

  /** The first read that starts at or after a place. */
  firstFrom(place: number): number {
    return lowerBound(this.starts, place);
  }

  /** The records that start in the stretch that the region is answerable for. */
  ownReads(): Uint32Array {
    return this.reads.subarray(this.firstFrom(this.from), this.firstFrom(this.to));
  }

  /** True if any of places [from, to) is to be called. */
  touchesTarget(from: number, to: number): boolean {
    return this.scope.basesWithin(this.origin + from, this.origin + to) > 0;
  }

  /** The offset in a read of the base that lies on a place, if that base votes. */
  offsetAt(read: number, place: number): number {
    const { records } = this;
    const record = this.reads[read];
    let at = this.starts[read];
    if (place < at || place >= this.ends[read]) return ABSENT;
    for (let i = 0, offset = 0; ; i++) {
      const kind = records.op(record, i) & 15;
      const length = records.op(record, i) >> 4;
      if (kind === MATCH && place < at + length)
        return this.votes(record, offset + place - at) ? offset + place - at : ABSENT;
      if (kind === DELETION && place < at + length)
        return this.votes(record, offset - 1) ? DELETED : ABSENT;
      if (kind === MATCH || kind === DELETION) at += length;
      if (kind !== DELETION) offset += length;
    }
  }

  /** Whether a read's base at an offset votes. A gap votes with the base before it. */
  votes(record: number, offset: number): boolean {
    return offset >= this.records.voteFrom(record) && offset < this.records.voteTo(record);
  }

  /** The reference's letter as VCF allows it: A, C, G, T or N. */
  letters(place: number, length: number): string {
    return decodeBases(this.reference, place, place + length);
  }
}
