const BUCKET_BITS = 13;
const WAYS = 4;

/**
 * Counts the commonest sequences of a stream in fixed memory, by Misra and Gries' method within
 * each bucket of a hash table. Counts are exact until a bucket is full, and lower bounds after.
 */
export class CommonSequences {
  /**
   * For each slot: two hashes of its sequence, its Misra-Gries counter, and how often the sequence
   * was seen since it took the slot.
   */
  private readonly slots = new Int32Array((4 * WAYS) << BUCKET_BITS);
  /** A slot's sequence is kept from its second sighting, or while the table is nearly empty. */
  private readonly sequences = new Map<number, string>();
  private seen = 0;

  add(text: Uint8Array, from: number, to: number): void {
    if (from === to) return;
    const { slots } = this;
    let first = 0;
    let second = 0;
    for (let at = from; at < to; at++) {
      first = Math.imul(first + text[at], 0x9e3779b1);
      second = Math.imul(second ^ (second >>> 15) ^ text[at], 0x85ebca6b);
    }
    const slot = this.claim(first, second);
    if (slot < 0) return;
    slots[slot + 2]++;
    if (++slots[slot + 3] === 2 || this.seen++ < 1000)
      this.sequences.set(slot, String.fromCharCode(...text.subarray(from, to)));
  }

  commonest(count: number): [sequence: string, count: number][] {
    return [...this.sequences]
      .map(([slot, sequence]): [string, number] => [sequence, this.slots[slot + 3]])
      .sort((a, b) => b[1] - a[1])
      .slice(0, count);
  }

  /**
   * The sequence's slot. In a full bucket it gets none, and the counters of the others go down by
   * one.
   */
  private claim(first: number, second: number): number {
    const { slots } = this;
    const bucket = 4 * WAYS * (first >>> (32 - BUCKET_BITS));
    const end = bucket + 4 * WAYS;
    for (let slot = bucket; slot < end; slot += 4)
      if (slots[slot] === first && slots[slot + 1] === second) return slot;
    for (let slot = bucket; slot < end; slot += 4) {
      if (slots[slot + 2] > 0) continue;
      if (slots[slot + 3] > 0) this.sequences.delete(slot);
      slots[slot] = first;
      slots[slot + 1] = second;
      slots[slot + 3] = 0;
      return slot;
    }
    for (let slot = bucket; slot < end; slot += 4) slots[slot + 2]--;
    return -1;
  }
}
