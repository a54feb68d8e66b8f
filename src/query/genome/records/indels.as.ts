import { MAX_OPS } from '../../../seq/alignment.as';
import { DELETION, INSERTION, MATCH } from '../../../seq/cigar';
import { Record } from './records.as';
import { placeOf } from './region.as';

/** As `storeIndels` in indels.ts writes it. */
@unmanaged
export class Indel {
  anchor: i32;
  length: i32;
  tractEnd: i32;
  /** What its gap costs in a realignment. */
  cost: i32;
  inserted: usize;
}

export function indelAt(list: usize, index: i32): Indel {
  return changetype<Indel>(list + index * offsetof<Indel>());
}

/** A read's gaps in order, each as a `Gap` of indels.ts. */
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
    for (let i = 0, offset = 0, place = placeOf(record); i < <i32>record.opCount; i++) {
      const kind = record.op(i) & 15;
      const length = record.op(i) >> 4;
      if (kind == INSERTION) this.push(place - 1, length, offset);
      if (kind == DELETION) this.push(place - 1, -length, offset);
      if (kind == MATCH || kind == DELETION) place += length;
      if (kind != DELETION) offset += length;
    }
  }
}
