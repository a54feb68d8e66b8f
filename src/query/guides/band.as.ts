// Look-ups in one covering band, which is laid out in tables.ts. A half's code is its high plane
// above its low plane.

export function codeOf(low: i32, high: i32, half: i32): i32 {
  // Every variable shift needs the same register on x86, so a product is quicker here.
  const size = 1 << half;
  return (low & (size - 1)) | ((high & (size - 1)) * size);
}

/** 1 if the band has the code, else 0. Most are absent, at random, so callers add it and do not branch. */
export function has(present: usize, code: i32): i32 {
  return (load<u32>(present + 8 * (code >> 5)) >> code) & 1;
}

/** The number of the entry of a code that the band has. */
export function rankOf(band: usize, code: i32): i32 {
  const word = load<usize>(band) + 8 * (code >> 5);
  return load<i32>(word, 4) + popcnt(load<i32>(word) & ((1 << code) - 1));
}

export function entryAt(band: usize, rank: i32): i32 {
  return load<i32>(load<usize>(band, 4) + 4 * rank);
}

export function valueAt(band: usize, rank: i32): i32 {
  return load<i32>(load<usize>(band, 8) + 4 * rank);
}

/** The first entry that has a guide, where the code's own may only point to a run of them. */
export function firstOfRun(band: usize, rank: i32): i32 {
  const entry = inline.always(entryAt(band, rank));
  return select(~entry, rank, entry < 0);
}
