import { MAX_OPS } from '../../../seq/alignment.as';
import { DELETION, INSERTION, MATCH } from '../../../seq/cigar';
import { Record } from './records.as';
import { startPos } from './region.as';

/** The kernel's copy of an `Indel` of indels.ts, which describes the fields. */
@unmanaged
export class Indel {
  anchor: i32;
  length: i32;
  reads: i32;
  /** The first of those reads, which settles the order of spellings that are equally common. */
  firstRead: i32;
  tractEnd: i32;
  /** What its gap costs in a realignment. */
  cost: i32;
  inserted: usize;
}

export function indelAt(list: usize, index: i32): Indel {
  return changetype<Indel>(list + index * offsetof<Indel>());
}

/** A read's gaps in order: anchors and lengths as an `Indel` has them, and the offsets after the anchors. */
export class Gaps {
  count: i32 = 0;
  readonly anchors: StaticArray<i32> = new StaticArray<i32>(MAX_OPS);
  readonly lengths: StaticArray<i32> = new StaticArray<i32>(MAX_OPS);
  readonly offsets: StaticArray<i32> = new StaticArray<i32>(MAX_OPS);

  push(anchor: i32, length: i32, offset: i32 = 0): void {
    this.anchors[this.count] = anchor;
    this.lengths[this.count] = length;
    this.offsets[this.count++] = offset;
  }

  read(record: Record): void {
    this.count = 0;
    for (let i = 0, offset = 0, pos = startPos(record); i < <i32>record.opCount; i++) {
      const kind = record.op(i) & 15;
      const length = record.op(i) >> 4;
      if (kind == INSERTION) this.push(pos - 1, length, offset);
      if (kind == DELETION) this.push(pos - 1, -length, offset);
      if (kind == MATCH || kind == DELETION) pos += length;
      if (kind != DELETION) offset += length;
    }
  }
}
