// The k-mers of one window: a de Bruijn graph, in which an edge is looked up by its rolling hash.
import { KNOWN } from '../../../../seq/bases';

/** A table has 2 ** bits slots. The small one stays in the cache, and is enough for most windows. */
const SMALL_BITS = 12;
const LARGE_BITS = 15;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** In `referenceEnd`: the window's reference lacks the k-mer, or has it twice. */
export const NOVEL = -1;
export const REPEATED = -2;

@unmanaged
class Slot {
  hash: u64;
  /** The table that the slot belongs to. Those of earlier tables count as empty. */
  table: i32;
  reads: i32;
  /** The position just past the k-mer in the reference. */
  referenceEnd: i32;
  visited: i32;
}

const slots = memory.data(offsetof<Slot>() << LARGE_BITS, 16);
/** For each base code, what a k-mer's first base adds to the hash of the k + 1 bases from it on. */
const OUTGOING = memory.data(8 * 4, 16);
let bits = SMALL_BITS;
let table = 0;
let filled = 0;
export let k = 0;
/** Whether some bases were left out for want of room. */
export let overflowed = false;

export function clearKmers(length: i32, isLarge: bool): void {
  table++;
  filled = 0;
  overflowed = false;
  bits = isLarge ? LARGE_BITS : SMALL_BITS;
  k = length;
  let power = MULTIPLIER;
  for (let i = 0; i < k; i++) power *= MULTIPLIER;
  for (let code = 0; code < 4; code++) store<u64>(OUTGOING + 8 * code, <u64>(code + 1) * power);
}

/** The hash of the k-mer that drops the base `first` and ends with the base `next`. */
export function roll(hash: u64, first: i32, next: i32): u64 {
  return (hash + <u64>((next & 3) + 1)) * MULTIPLIER - load<u64>(OUTGOING + 8 * (first & 3));
}

export function hashOf(bases: usize): u64 {
  let hash: u64 = 0;
  for (let i = 0; i < k; i++) hash = (hash + <u64>((load<u8>(bases + i) & 3) + 1)) * MULTIPLIER;
  return hash;
}

/** The k-mer's slot. A new one is blank, and stays in the table only if it is claimed. */
export function slotOf(hash: u64): Slot {
  for (let index = <i32>(hash >> (64 - bits)); ; index = (index + 1) & ((1 << bits) - 1)) {
    const slot = changetype<Slot>(slots + index * offsetof<Slot>());
    if (slot.table == table && slot.hash != hash) continue;
    if (slot.table == table) return slot;
    slot.hash = hash;
    slot.reads = slot.visited = 0;
    slot.referenceEnd = NOVEL;
    return slot;
  }
}

/** Adds the k-mers of some bases: those of a read, or with `firstPos` of 0 or more, the reference's. */
export function addKmers(bases: usize, length: i32, firstPos: i32): void {
  if (length < k) return;
  if (4 * (filled + length) > 3 << bits) {
    overflowed = true;
    return;
  }
  let hash = hashOf(bases);
  for (let end = 1, lastUnknown = 0; end <= length; end++) {
    const base = <i32>load<u8>(bases + end - 1);
    if (base < KNOWN) lastUnknown = end;
    if (end > k) hash = inline.always(roll(hash, load<u8>(bases + end - 1 - k), base));
    if (end - lastUnknown < k) continue;
    const slot = inline.always(slotOf(hash));
    filled += i32(slot.table != table);
    slot.table = table;
    if (firstPos < 0) slot.reads++;
    else slot.referenceEnd = slot.referenceEnd == NOVEL ? firstPos + end : REPEATED;
  }
}
