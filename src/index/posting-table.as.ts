// Looks keys up in a kernel's own copy of a small index. It gives what posting-table.ts gives, in half
// the time, as JavaScript checks every read of a slice. packed-slice.ts has the layout.
import { SEED_BYTES, SEED_KEY, SEED_POSTING, VALUE_BITS } from './bands';
import { DIRECTORY } from './packed-slice';
import { STORED_KEY_BITS } from './postings';

/** A smaller bucket is searched in as many steps as one of this size, so that no branch is mispredicted. */
const USUAL_BUCKET = 63;
/** The buckets of so many seeds stay in the nearest cache. */
const SEEDS_AT_ONCE = 32;

/** The address of a list of the slices' addresses, or 0 if the kernel has no copy. */
export let slices: usize = 0;

export function usePostings(addresses: usize): void {
  slices = addresses;
}

// The bucket in hand: the entries [bucketStart, bucketEnd) of a slice.
let entries: usize = 0;
let entryBytes = 0;
let remainderBits = 0;
let bucketStart = 0;
let bucketEnd = 0;

function openBucket(key: u32): void {
  const slice = load<usize>(slices + 4 * (key >> STORED_KEY_BITS));
  const bits = <i32>load<u8>(slice);
  const place = slice + DIRECTORY + 4 * ((key & ((1 << STORED_KEY_BITS) - 1)) >> bits);
  entries = slice + DIRECTORY + 4 + (4 << (STORED_KEY_BITS - bits));
  entryBytes = load<u8>(slice, 1);
  remainderBits = bits;
  bucketStart = load<i32>(place);
  bucketEnd = load<i32>(place, 4);
}

/** The last four bytes of the entry before `index`, whose top bits are its remainder. */
function topBefore(index: i32): u32 {
  return load<u32>(entries + index * entryBytes - 4);
}

/** The first entry, from `first` on, whose last four bytes are above `top`. */
function firstAbove(top: i64, first: i32): i32 {
  const end = bucketEnd;
  for (let step = 1 << (31 - clz((end - first) | USUAL_BUCKET)); step > 0; step >>= 1) {
    const next = min(end, first + step);
    first = select(next, first, <i64>inline.always(topBefore(next)) <= top);
  }
  return first;
}

/** Narrows the bucket to the postings of a key. */
function findPostings(key: u32): void {
  inline.always(openBucket(key));
  const least = <i64>(key << (32 - remainderBits));
  const most = least | ((<u32>-1) >> remainderBits);
  const first = inline.always(firstAbove(least - 1, bucketStart));
  const hasOne = i32(first < bucketEnd) & i32(<i64>inline.always(topBefore(first + 1)) <= most);
  const hasTwo = i32(first + 1 < bucketEnd) & i32(<i64>inline.always(topBefore(first + 2)) <= most);
  bucketStart = first;
  bucketEnd = hasTwo ? firstAbove(most, first) : first + hasOne;
}

function valueAt(index: i32): u64 {
  const valueBits = <u64>(8 * entryBytes - remainderBits);
  return load<u64>(entries + index * entryBytes) & (((<u64>1) << valueBits) - 1);
}

/** Reads each cache line of the seeds' buckets. No read waits for another, so their misses overlap. */
function prefetch(first: usize, end: usize): void {
  for (let seed = first; seed < end; seed += SEED_BYTES) {
    inline.always(openBucket(load<u32>(seed, SEED_KEY)));
    const from = entries + bucketStart * entryBytes;
    const to = entries + bucketEnd * entryBytes;
    // Stored so that the loads are not optimised away.
    store<u8>(seed, load<u8>(from) ^ load<u8>((from + to) >> 1) ^ load<u8>(to), SEED_POSTING);
  }
}

/** Gives each seed its postings. */
export function findAll(seeds: usize, count: i32): void {
  const last = seeds + SEED_BYTES * count;
  for (let seed = seeds; seed < last;) {
    const end = min(last, seed + SEED_BYTES * SEEDS_AT_ONCE);
    for (prefetch(seed, end); seed < end; seed += SEED_BYTES) {
      inline.always(findPostings(load<u32>(seed, SEED_KEY)));
      const postings = <u64>(bucketEnd - bucketStart);
      store<u64>(
        seed,
        (postings << VALUE_BITS) | inline.always(valueAt(bucketStart)),
        SEED_POSTING,
      );
    }
  }
}

/** Writes an even sample of a key's postings, as floats. */
export function sample(key: i32, wanted: i32, values: usize): void {
  findPostings(key);
  const count = <i64>(bucketEnd - bucketStart);
  for (let i = 0; i < wanted; i++)
    store<f64>(values + 8 * i, <f64>valueAt(bucketStart + <i32>((i * count) / wanted)));
}
