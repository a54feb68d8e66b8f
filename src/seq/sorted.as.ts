import { allocate } from '../kernel/memory.as';

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
const places = new StaticArray<usize>(DIGITS);

/** One pass of a radix sort of 64-bit items, by their bits from `shift` up. */
function distribute(from: usize, to: usize, bytes: usize, shift: u64): void {
  memory.fill(changetype<usize>(places), 0, 4 * DIGITS);
  for (let at = from; at < from + bytes; at += 8)
    places[(<i32>(load<u64>(at) >> shift)) & (DIGITS - 1)] += 8;
  for (let digit = 0, place = to; digit < DIGITS; digit++) {
    const length = places[digit];
    places[digit] = place;
    place += length;
  }
  for (let at = from; at < from + bytes; at += 8) {
    const item = load<u64>(at);
    const digit = (<i32>(item >> shift)) & (DIGITS - 1);
    const place = places[digit];
    store<u64>(place, item);
    places[digit] = place + 8;
  }
}

/**
 * A stable sort of items of two 32-bit words, a value and then its key. Spoils `items`, and returns
 * where the sorted ones are.
 */
export function sortByKey(items: usize, count: i32): usize {
  const bytes = <usize>count * 8;
  let keyBits: u32 = 0;
  for (let at = items; at < items + bytes; at += 8) keyBits |= load<u32>(at, 4);
  let spare = allocate(bytes);
  for (let shift = 0; shift < 32 - <i32>clz(keyBits); shift += DIGIT_BITS) {
    const sorted = spare;
    distribute(items, sorted, bytes, 32 + shift);
    spare = items;
    items = sorted;
  }
  return items;
}
