// Finds the reads that hold a guide exactly, which most do. The work goes in passes over many
// reads, so that cache misses overlap and few branches depend on the data.
import { codeOf, entryAt, firstOfRun, has, LONGER, MORE, rankOf, valueAt } from './band.as';
import { highAt, loadRead, lowAt, mismatches, unknownAt } from './nearest.as';

/** A hit is 4 words: the left half's code, later its rank; the right half's; the read; the offset. */
const HITS = memory.data(16 * 1300, 16);
const HITS_A_PASS = HITS + 16 * 256;

/** Keeps the hits whose right half may agree too. */
function narrow(band: usize, end: usize): usize {
  for (let hit = HITS; hit < end; hit += 16)
    store<i32>(hit, inline.always(rankOf(band, load<i32>(hit))));
  let kept = HITS;
  for (let hit = HITS; hit < end; hit += 16) {
    const entry = inline.always(entryAt(band, load<i32>(hit)));
    const agrees = i32(entry < 0) | i32(((entry ^ load<i32>(hit, 4)) & ~LONGER) == 0);
    v128.store(kept, v128.load(hit));
    kept += 16 * agrees;
  }
  return kept;
}

function settle(
  band: usize,
  end: usize,
  bases: usize,
  offsets: usize,
  step: i32,
  out: usize,
): void {
  for (let hit = HITS; hit < end; hit += 16) {
    const read = load<i32>(hit, 8);
    for (
      let rank = inline.always(firstOfRun(band, load<i32>(hit))), entry = MORE;
      entry & MORE;
      rank++
    ) {
      entry = inline.always(entryAt(band, rank));
      if ((entry ^ load<i32>(hit, 4)) & ~(MORE | LONGER)) continue;
      const value = inline.always(valueAt(band, rank));
      // The two codes prove the guide, unless it goes on past them or the read has an N.
      if ((entry | load<i32>(hit, 4)) & LONGER) {
        const from = load<i32>(offsets + 4 * step * read);
        loadRead(
          bases + from,
          load<i32>(offsets + 4 * step * read, 4) - from,
          load<i32>(hit, 12) + 32,
        );
        if (mismatches(value, load<i32>(hit, 12)) > 0) continue;
      }
      const known = load<i32>(out + 4 * read);
      const found = (value >> 1) << 2;
      store<i32>(out + 4 * read, select(found, -2, (i32(known == -1) | i32(known == found)) != 0));
    }
  }
}

/** Updates each read's outcome with the exact guides of one plan. */
export function findExact(
  plan: usize,
  bases: usize,
  offsets: usize,
  step: i32,
  count: i32,
  out: usize,
): void {
  const half = load<i32>(plan);
  const band = load<usize>(plan, 4);
  const present = load<usize>(band);
  const list = load<usize>(plan, 16) + 4;
  const listEnd = list + 4 * load<i32>(list - 4);
  const needed = load<i32>(listEnd - 4) + 2 * half;
  let hits = HITS;
  for (let read = 0; read < count; read++) {
    const from = load<i32>(offsets + 4 * step * read);
    inline.always(loadRead(bases + from, load<i32>(offsets + 4 * step * read, 4) - from, needed));
    for (let at = list; at < listEnd; at += 4) {
      const offset = load<i32>(at);
      const low = inline.always(lowAt(offset));
      const high = inline.always(highAt(offset));
      const left = inline.always(codeOf(low, high, half));
      const unsure = i32(inline.always(unknownAt(offset)) << (32 - 2 * half) != 0);
      store<i32>(hits, left);
      store<i32>(
        hits,
        inline.always(codeOf(low >> half, high >> half, half)) | (unsure * LONGER),
        4,
      );
      store<i32>(hits, read, 8);
      store<i32>(hits, offset, 12);
      hits += 16 * inline.always(has(present, left));
    }
    if (hits < HITS_A_PASS && read + 1 < count) continue;
    settle(band, narrow(band, hits), bases, offsets, step, out);
    hits = HITS;
  }
}
