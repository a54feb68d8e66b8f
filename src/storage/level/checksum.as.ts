// MurmurHash3 of four pages at once, one in each lane. Within a page, each step waits for the last.
import { avalanche } from '../../seq/murmur.as';

function rotate(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

/** `murmurStep` of murmur.ts. */
function step(hashes: v128, words: v128): v128 {
  const scaled = rotate(i32x4.mul(words, i32x4.splat(0xcc9e2d51)), 15);
  const mixed = rotate(v128.xor(hashes, i32x4.mul(scaled, i32x4.splat(0x1b873593))), 13);
  return i32x4.add(i32x4.shl(mixed, 2), i32x4.add(mixed, i32x4.splat(0xe6546b64)));
}

/** Turns four seeds into the hashes of four pages that lie end to end, each a multiple of 16 bytes. */
export function hashFourPages(pages: usize, bytes: usize, seeds: usize): void {
  let hashes = v128.load(seeds);
  for (let at = pages; at < pages + bytes; at += 16) {
    const a = v128.load(at);
    const b = v128.load(at + bytes);
    const c = v128.load(at + 2 * bytes);
    const d = v128.load(at + 3 * bytes);
    const abLow = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const cdLow = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const abHigh = i32x4.shuffle(a, b, 2, 6, 3, 7);
    const cdHigh = i32x4.shuffle(c, d, 2, 6, 3, 7);
    hashes = step(hashes, i64x2.shuffle(abLow, cdLow, 0, 2));
    hashes = step(hashes, i64x2.shuffle(abLow, cdLow, 1, 3));
    hashes = step(hashes, i64x2.shuffle(abHigh, cdHigh, 0, 2));
    hashes = step(hashes, i64x2.shuffle(abHigh, cdHigh, 1, 3));
  }
  v128.store(seeds, hashes);
  for (let at = seeds; at < seeds + 16; at += 4)
    store<i32>(at, avalanche(load<i32>(at) ^ (<i32>bytes)));
}
