// MurmurHash3 of four pages at once, one in each lane. Within a page, each step waits for the last.
import { avalanche, murmurStep } from '../../seq/murmur.as';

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
    hashes = inline.always(murmurStep(hashes, i64x2.shuffle(abLow, cdLow, 0, 2)));
    hashes = inline.always(murmurStep(hashes, i64x2.shuffle(abLow, cdLow, 1, 3)));
    hashes = inline.always(murmurStep(hashes, i64x2.shuffle(abHigh, cdHigh, 0, 2)));
    hashes = inline.always(murmurStep(hashes, i64x2.shuffle(abHigh, cdHigh, 1, 3)));
  }
  v128.store(seeds, hashes);
  for (let at = seeds; at < seeds + 16; at += 4)
    store<i32>(at, avalanche(load<i32>(at) ^ (<i32>bytes)));
}
