/**
 * Finds entries by key, and unlike a `PostingTable` can grow. Every entry has `width` keys, so the
 * key in slot `s` is that of entry `s / width`. Slots of one bucket are chained; -1 ends a chain.
 */
export class KeyTable {
  private slots = 0;
  private keys = new Int32Array(1024);
  private next = new Int32Array(1024);
  private heads = new Int32Array(512).fill(-1);

  constructor(private readonly width: number) {}

  /** Appends the keys of any number of entries. */
  add(keys: Int32Array): void {
    const end = this.slots + keys.length;
    if (end > this.keys.length) this.grow(2 ** Math.ceil(Math.log2(end)));
    this.keys.set(keys, this.slots);
    this.link(this.slots, end);
    this.slots = end;
  }

  /** The entries that have any of these keys. */
  find(wanted: Iterable<number>): Set<number> {
    const { keys, next, heads, width } = this;
    const entries = new Set<number>();
    for (const key of wanted) {
      for (let slot = heads[key & (heads.length - 1)]; slot >= 0; slot = next[slot])
        if (keys[slot] === key) entries.add(Math.floor(slot / width));
    }
    return entries;
  }

  private grow(capacity: number): void {
    const { keys } = this;
    this.keys = new Int32Array(capacity);
    this.keys.set(keys);
    this.next = new Int32Array(capacity);
    this.heads = new Int32Array(capacity / 2).fill(-1);
    this.link(0, this.slots);
  }

  private link(from: number, to: number): void {
    const { keys, next, heads } = this;
    for (let slot = from; slot < to; slot++) {
      const bucket = keys[slot] & (heads.length - 1);
      next[slot] = heads[bucket];
      heads[bucket] = slot;
    }
  }
}
