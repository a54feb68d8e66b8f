// A bit for each value of a key's top bits, set if the index has such a key. It spares a read the
// look-ups of most keys that have no postings. At first every key passes.

let bits: usize = memory.data<i32>([-1]);
let shift = 27;

/** `address` holds 2 ** `keyBits` bits. */
export function useKeyFilter(address: usize, keyBits: i32): void {
  bits = address;
  shift = 32 - keyBits;
}

/** 1 or 0. */
export function mayBeIndexed(key: i32): i32 {
  const bit = key >>> shift;
  return (load<i32>(bits + 4 * (bit >>> 5)) >>> bit) & 1;
}
