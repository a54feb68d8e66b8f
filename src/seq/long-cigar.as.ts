import { allocate } from '../kernel/memory.as';

/** A CIGAR of any length, as 32-bit operations, in a block that moves when it must grow. */
export class LongCigar {
  address: usize = 0;
  count: i32 = 0;
  private room: i32 = 0;

  /** Must be called again whenever the host has freed its memory. */
  start(room: i32): void {
    this.address = allocate(4 * room);
    this.count = 0;
    this.room = room;
  }

  op(index: i32): i32 {
    return load<i32>(this.address + 4 * index);
  }

  /** Appends, joining operations of one kind. */
  push(kind: i32, length: i32): void {
    if (length == 0) return;
    const count = this.count;
    if (count > 0 && (this.op(count - 1) & 15) == kind) {
      store<i32>(this.address + 4 * (count - 1), this.op(count - 1) + (length << 4));
      return;
    }
    if (count == this.room) {
      const old = this.address;
      this.start(2 * count);
      memory.copy(this.address, old, 4 * count);
    }
    store<i32>(this.address + 4 * count, (length << 4) | kind);
    this.count = count + 1;
  }

  reverse(): void {
    for (let low = 0, high = this.count - 1; low < high; low++, high--) {
      const op = this.op(low);
      store<i32>(this.address + 4 * low, this.op(high));
      store<i32>(this.address + 4 * high, op);
    }
  }
}
