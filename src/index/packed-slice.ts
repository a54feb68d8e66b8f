// A slice as it lies on disk and in memory. The stored key's top bits pick a bucket, and only the
// bits that remain are kept with each posting. Numbers are little-endian.
//
//   byte 0     the remainder's bits
//   byte 1     the bytes of an entry, 5 to 8
//   byte 4 on  the directory: for each bucket the 32-bit number of its first entry, then the count
//   then       the entries, sorted: the remainder in the top bits, and the value in all the others
//   last       REACH + 1 zeros, so that a look-up may read ahead
import { PLAIN_BYTES, type PostingCollector, SLICES, STORED_KEY_BITS } from './postings.js';
import { PostingSorter } from './sort-postings.js';

export type Slice = DataView;

/** A key nearly always lies within this many bytes of where its remainder suggests. */
export const REACH = 20;
export const DIRECTORY = 4;
const MIN_ENTRY_BYTES = 5;
/**
 * A bucket has fewer than 2^5 entries on average. So a key lies within a few entries of where its
 * remainder suggests, and yet a bacterium's directories stay in the cache.
 */
const BUCKET_ENTRY_BITS = 5;

export function remainderBits(slice: Slice): number {
  return slice.getUint8(0);
}

export function entryBytes(slice: Slice): number {
  return slice.getUint8(1);
}

/** Where the entries start, given the remainder's bits. */
export function entriesStart(bits: number): number {
  return DIRECTORY + 4 + (4 << (STORED_KEY_BITS - bits));
}

/** The number of a bucket's first entry. */
export function bucketStart(slice: Slice, bucket: number): number {
  return slice.getInt32(DIRECTORY + (bucket << 2), true);
}

export function countPostings(slice: Slice): number {
  return bucketStart(slice, 1 << (STORED_KEY_BITS - remainderBits(slice)));
}

/** The low 32 bits of the value of the entry at byte `at`. `valueBits` is the room that it has. */
export function lowValue(slice: Slice, at: number, valueBits: number): number {
  return slice.getInt32(at, true) & (valueBits < 32 ? ~(-1 << valueBits) : -1);
}

/** Its high 8 bits. */
export function highValue(slice: Slice, at: number, valueBits: number): number {
  return valueBits > 32 ? slice.getUint8(at + 4) & ~(-1 << (valueBits - 32)) : 0;
}

interface Layout {
  bits: number;
  width: number;
  bytes: number;
}

/** A larger directory is chosen where it saves a byte of each entry. */
function chooseLayout(postings: number, valueBits: number): Layout {
  const bucketBits = Math.max(0, 32 - Math.clz32(postings) - BUCKET_ENTRY_BITS);
  let best = { bits: 0, width: 0, bytes: Infinity };
  for (let bits = Math.max(1, STORED_KEY_BITS - bucketBits); bits >= 1; bits--) {
    const width = Math.max(MIN_ENTRY_BYTES, Math.ceil((bits + valueBits) / 8));
    const bytes = entriesStart(bits) + width * postings + REACH + 1;
    if (bytes < best.bytes) best = { bits, width, bytes };
  }
  return best;
}

/** The most bytes that so many postings take, if no value has more than `valueBits`. */
export function packedBytes(postings: number, valueBits: number): number {
  return chooseLayout(postings, valueBits).bytes;
}

function valueBitsOf(words: Uint32Array): number {
  let [low, high] = [0, 0];
  for (let at = 0; at < words.length; at += 2) {
    low |= words[at];
    high |= words[at + 1];
  }
  return high & 255 ? 64 - Math.clz32(high & 255) : 32 - Math.clz32(low);
}

/** Packs sorted plain postings, into memory that `allocate` gives. */
export function packSlice(
  words: Uint32Array,
  allocate = (bytes: number): Slice => new DataView(new ArrayBuffer(bytes)),
): Slice {
  const postings = words.byteLength / PLAIN_BYTES;
  const { bits, width, bytes } = chooseLayout(postings, valueBitsOf(words));
  const slice = allocate(bytes);
  slice.setUint32(0, bits | (width << 8), true);
  const buckets = 1 << (STORED_KEY_BITS - bits);
  // An entry's last four bytes hold the remainder, above the value's bits from this one up.
  const overlap = 8 * width - 32;
  let bucket = 0;
  for (let i = 0, at = entriesStart(bits); i < postings; i++, at += width) {
    const low = words[2 * i];
    const key = words[2 * i + 1] >>> 8;
    const high = words[2 * i + 1] & 255;
    for (; bucket <= key >>> bits; bucket++) slice.setInt32(DIRECTORY + 4 * bucket, i, true);
    const rest = overlap === 32 ? high : (low >>> overlap) | (high << (32 - overlap));
    slice.setInt32(at, low, true);
    slice.setInt32(at + width - 4, (key << (32 - bits)) | rest, true);
  }
  for (; bucket <= buckets; bucket++) slice.setInt32(DIRECTORY + 4 * bucket, postings, true);
  return slice;
}

/** Sorts and packs all that a collector holds. */
export function packSlices(collector: PostingCollector): Slice[] {
  const sorter = new PostingSorter();
  return Array.from({ length: SLICES }, (_, i) => packSlice(sorter.sort([collector.take(i)])));
}

/** The number of the first posting whose stored key is `key` or more. */
export function firstPosting(slice: Slice, key: number): number {
  const bits = remainderBits(slice);
  const width = entryBytes(slice);
  const remainder = key & ((1 << bits) - 1);
  let posting = bucketStart(slice, key >>> bits);
  if (remainder === 0) return posting;
  const end = bucketStart(slice, (key >>> bits) + 1);
  let top = entriesStart(bits) + width * (posting + 1) - 4;
  for (; posting < end && slice.getInt32(top, true) >>> (32 - bits) < remainder; top += width)
    posting++;
  return posting;
}

/** Writes postings [first, end) as plain ones from word `to` of `out` on. None lies before `bucket`. */
export function unpackPostings(
  slice: Slice,
  bucket: number,
  first: number,
  end: number,
  out: Uint32Array,
  to: number,
): void {
  const bits = remainderBits(slice);
  const width = entryBytes(slice);
  const valueBits = 8 * width - bits;
  for (let i = first, at = entriesStart(bits) + width * first; i < end; i++, at += width) {
    while (bucketStart(slice, bucket + 1) <= i) bucket++;
    const key = (bucket << bits) | (slice.getInt32(at + width - 4, true) >>> (32 - bits));
    out[to++] = lowValue(slice, at, valueBits);
    out[to++] = (key << 8) | highValue(slice, at, valueBits);
  }
}
