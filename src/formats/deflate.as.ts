// Deflate (RFC 1951) for BAM records. Half of their bytes are base qualities, in which zlib looks for
// a match at every byte and finds none worth having. This looks ever less often while it finds none.
import { HuffmanCode, reversed } from './huffman.as';

/** A shorter match costs as many bits as the qualities that it stands for. */
const MIN_MATCH = 6;
const MAX_MATCH = 258;
const MAX_DISTANCE = 32768;
const HASH_BITS = 13;
/** The search steps one byte further for every 2^this bytes since the last match. */
const SKIP_SHIFT = 3;
/** With longer steps, the search would pass over what follows the qualities of a long read. */
const MAX_STEP = 11;
/** One literal in this many is counted. */
const SAMPLE_STEP = 4;
const END_OF_BLOCK = 256;
const STORED_HEADER_BYTES = 5;

/** By the hash of MIN_MATCH bytes: the offset at which they were last seen. */
const lastSeen = new StaticArray<u16>(1 << HASH_BITS);
/** Of each match: its offset, length and distance. */
const matches = new StaticArray<i32>(3 * (65536 / MIN_MATCH + 1));
const literals = new HuffmanCode(286);
const distances = new HuffmanCode(30);

/** Where the next byte goes, and the bits that wait for it. */
let out: usize = 0;
let pending: u64 = 0;
let pendingBits: u64 = 0;

function send(value: u64, bits: u64): void {
  const all = pending | (value << pendingBits);
  const count = pendingBits + bits;
  store<u64>(out, all);
  out += <usize>(count >> 3);
  pending = all >> (count & 56);
  pendingBits = count & 7;
}

function prefixAt(address: usize): u64 {
  return load<u64>(address) << (64 - 8 * MIN_MATCH);
}

function hashOf(prefix: u64): i32 {
  return <i32>((prefix * 0x9e3779b185ebca87) >> (64 - HASH_BITS));
}

// Lengths and distances are sent as a symbol for their top bits, and then their other bits.
function lengthExtraBits(length: i32): i32 {
  return length == MAX_MATCH ? 0 : 29 - clz((length - 3) | 4);
}

function lengthSymbol(length: i32): i32 {
  const extra = lengthExtraBits(length);
  return length == MAX_MATCH ? 285 : 257 + 4 * extra + ((length - 3) >> extra);
}

function distanceExtraBits(distance: i32): i32 {
  return 30 - clz((distance - 1) | 2);
}

function distanceSymbol(distance: i32): i32 {
  const extra = distanceExtraBits(distance);
  return 2 * extra + ((distance - 1) >> extra);
}

function commonLength(a: usize, b: usize, most: i32): i32 {
  for (let length = 0; length < most; length += 16) {
    const differing = ~i8x16.bitmask(i8x16.eq(v128.load(a + length), v128.load(b + length)));
    if (ctz(differing) < 16) return min(most, length + ctz(differing));
  }
  return most;
}

function countLiterals(input: usize, from: i32, to: i32): void {
  const counts = literals.counts;
  for (let at = (from + SAMPLE_STEP - 1) & -SAMPLE_STEP; at < to; at += SAMPLE_STEP)
    counts[load<u8>(input + at)] += SAMPLE_STEP;
}

/** Lists the matches and counts the symbols. Returns the words of `matches` that it filled. */
function findMatches(input: usize, size: i32): i32 {
  const seen = lastSeen;
  memory.fill(changetype<usize>(seen), 0, 2 << HASH_BITS);
  let filled = 0;
  let matchedTo = 0;
  for (let at = 1; at + MIN_MATCH <= size;) {
    const prefix = prefixAt(input + at);
    const hash = hashOf(prefix);
    const distance = at - <i32>seen[hash];
    seen[hash] = <u16>at;
    if (prefix != prefixAt(input + at - distance) || distance > MAX_DISTANCE) {
      at += min(MAX_STEP, 1 + ((at - matchedTo) >> SKIP_SHIFT));
      continue;
    }
    let start = at;
    const earliest = max(max(matchedTo, distance), at - MAX_MATCH + MIN_MATCH);
    while (
      start > earliest &&
      load<u8>(input + start - 1) == load<u8>(input + start - 1 - distance)
    )
      start--;
    const length = commonLength(
      input + start,
      input + start - distance,
      min(MAX_MATCH, size - start),
    );
    countLiterals(input, matchedTo, start);
    literals.counts[lengthSymbol(length)]++;
    distances.counts[distanceSymbol(distance)]++;
    matches[filled++] = start;
    matches[filled++] = length;
    matches[filled++] = distance;
    matchedTo = start + length;
    // The next read's bases start somewhere among these.
    for (at += 2; at < matchedTo; at += 2) seen[hashOf(prefixAt(input + at))] = <u16>at;
    at = matchedTo;
  }
  countLiterals(input, matchedTo, size);
  return filled;
}

/** A last block with its own codes. Each code's length is sent in four bits. */
function sendHeader(): void {
  send(0b101, 3);
  send((literals.symbols - 257) | ((distances.symbols - 1) << 5) | (15 << 10), 14);
  for (let symbol = 0; symbol < 19; symbol++) send(symbol < 3 ? 0 : 4, 3);
  for (let symbol = 0; symbol < literals.symbols; symbol++)
    send(reversed(literals.codes[symbol] & 255, 4), 4);
  for (let symbol = 0; symbol < distances.symbols; symbol++)
    send(reversed(distances.codes[symbol] & 255, 4), 4);
}

function sendSymbol(code: u32, extra: i32, extraBits: i32): void {
  const bits = code & 255;
  send((code >> 8) | ((extra & ((1 << extraBits) - 1)) << bits), bits + extraBits);
}

function sendLiterals(from: usize, to: usize): void {
  const codes = literals.codes;
  // Locals stay in registers, where the globals would not.
  let at = out;
  let held = pending;
  let heldBits = pendingBits;
  for (; from + 4 <= to; from += 4) {
    const a = <u64>codes[load<u8>(from)];
    const b = <u64>codes[load<u8>(from, 1)];
    const c = <u64>codes[load<u8>(from, 2)];
    const d = <u64>codes[load<u8>(from, 3)];
    // A shift uses only the low six bits of its count, which hold the lengths and their sums.
    held |= ((a >> 8) | ((b >> 8) << a) | (((c >> 8) | ((d >> 8) << c)) << (a + b))) << heldBits;
    heldBits += (a + b + c + d) & 63;
    store<u64>(at, held);
    at += <usize>(heldBits >> 3);
    held >>= heldBits & 56;
    heldBits &= 7;
  }
  out = at;
  pending = held;
  pendingBits = heldBits;
  for (; from < to; from++) sendSymbol(codes[load<u8>(from)], 0, 0);
}

function storeWhole(input: usize, size: i32, output: usize): i32 {
  store<u8>(output, 1);
  store<u32>(output, size | (~size << 16), 1);
  memory.copy(output + STORED_HEADER_BYTES, input, size);
  return STORED_HEADER_BYTES + size;
}

/** Compresses under 64 kB, and returns the length. `output` needs room for twice as much, and 256 more. */
export function deflate(input: usize, size: i32, output: usize): i32 {
  const filled = findMatches(input, size);
  literals.build();
  distances.build();
  out = output;
  pending = pendingBits = 0;
  sendHeader();
  let sent = 0;
  for (let match = 0; match < filled; match += 3) {
    const length = matches[match + 1];
    const distance = matches[match + 2];
    sendLiterals(input + sent, input + matches[match]);
    sendSymbol(literals.codes[lengthSymbol(length)], length - 3, lengthExtraBits(length));
    sendSymbol(
      distances.codes[distanceSymbol(distance)],
      distance - 1,
      distanceExtraBits(distance),
    );
    sent = matches[match] + length;
  }
  sendLiterals(input + sent, input + size);
  sendSymbol(literals.codes[END_OF_BLOCK], 0, 0);
  send(0, 7);
  const length = <i32>(out - output);
  return length < STORED_HEADER_BYTES + size ? length : storeWhole(input, size, output);
}
