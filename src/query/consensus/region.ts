import { UNMAPPED } from '../../formats/sam-flags.js';
import { decodeBases } from '../../seq/bases.js';
import { DELETION, MATCH } from '../../seq/cigar.js';
import type { Genome } from '../../seq/genome.js';
import { lowerBound, sortByKey } from '../../seq/sorted.js';
import type { Stretch, Stretches } from '../../seq/stretches.js';
import { listRecords } from '../binning.js';
import { Records } from '../records.js';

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
  readonly records: Records;
  /** The unmapped reads that are filed in [from, to), in order. */
  readonly unmapped: Uint32Array;
  /** The record of each mapped read, and the place where it starts. */
  reads!: Uint32Array;
  starts!: Uint32Array;

  /** `bytes` has at least the records that start within `halo` of [from, to), none wider than `reach`. */
  constructor(
    readonly genome: Genome,
    private readonly scope: Stretches,
    { from, to, bytes = new Uint8Array(0) }: { from: number; to: number; bytes?: Uint8Array },
    halo: number,
    readonly reach: number,
  ) {
    this.origin = Math.max(0, from - halo - reach);
    this.from = from - this.origin;
    this.to = to - this.origin;
    this.reference = genome.unpack(this.origin, to + halo + 2 * reach);
    this.records = new Records(bytes);
    this.targets = scope
      .within(from, to)
      .map(([start, end]) => [start - this.origin, end - this.origin]);
    const all = listRecords(this.records, from - halo, to + halo);
    const isMapped = (record: number): boolean => (this.records.flags(record) & UNMAPPED) === 0;
    const anyUnmapped = !all.every(isMapped);
    this.sort(anyUnmapped ? all.filter((record) => !isMapped(record)) : new Uint32Array(0));
    this.unmapped = this.ownReads();
    this.sort(anyUnmapped ? all.filter(isMapped) : all);
  }

  /** Sorts reads by start. Those that start together keep their order, which is the input's. */
  sort(reads: Uint32Array): void {
    const starts = new Uint32Array(reads.length);
    for (let read = 0; read < reads.length; read++)
      starts[read] = this.records.start(reads[read]) - this.origin;
    [this.starts, this.reads] = sortByKey(starts, reads);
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
    if (place < at || place >= at + records.span(record)) return ABSENT;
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
