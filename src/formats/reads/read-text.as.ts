// Scans and encodes read text 16 bytes at a time. Arguments are addresses. Each function may read,
// and the encoders may write, up to 15 bytes past the end that they are given.
import { MAX_QUALITY, MAX_READ_LENGTH } from '../../seq/bases';
import { CARRIAGE_RETURN, LINE_FEED } from '../text';
import { BATCH_READS, MAX_NAME_BYTES } from './read-batch';

const SPACE = 32;
const PLUS = 43;
const AT = 64;

/** The first line feed in [from, to), or `to`. */
export function lineEnd(from: usize, to: usize): usize {
  for (let at = from; at < to; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>LINE_FEED)));
    if (found) return min(at + ctz(found), to);
  }
  return to;
}

/** Copies a line's text, and returns the length of its first word. */
export function copyName(from: usize, to: usize, out: usize): usize {
  let word = to - from;
  for (let at: usize = 0; at < to - from; at += 16) {
    const text = v128.load(from + at);
    v128.store(out + at, text);
    const found = i8x16.bitmask(i8x16.le_u(text, i8x16.splat(<i8>SPACE)));
    if (found) word = min(word, at + ctz(found));
  }
  return word;
}

/** Letters in upper case. A, C, G, T and N differ in their low four bits, which index the tables. */
function upperCase(from: usize): v128 {
  return v128.and(v128.load(from), i8x16.splat(-33));
}

function lookUp(table: v128, letters: v128): v128 {
  return i8x16.swizzle(table, v128.and(letters, i8x16.splat(15)));
}

/** Non-zero in each lane whose letter is not A, C, G, T or N. */
function notAcgtn(letters: v128): v128 {
  const usual = i8x16(1, 65, 0, 67, 84, 0, 0, 71, 0, 0, 0, 0, 0, 0, 78, 0);
  return v128.xor(inline.always(lookUp(usual, letters)), letters);
}

/** Each letter's code with all quality bits set, or 0 for N. */
function baseBytes(letters: v128): v128 {
  return inline.always(lookUp(i8x16(0, -4, 0, -3, -1, 0, 0, -2, 0, 0, 0, 0, 0, 0, 0, 0), letters));
}

/** Qualities, held to 1..63, as masks for `baseBytes`. */
function qualityMasks(text: v128, offset: i8): v128 {
  const raised = i8x16.max_u(i8x16.sub_sat_u(text, i8x16.splat(offset)), i8x16.splat(1));
  return v128.or(i16x8.shl(i8x16.min_u(raised, i8x16.splat(<i8>MAX_QUALITY)), 2), i8x16.splat(3));
}

/** Writes base bytes of one quality. Returns false if there is any character but A, C, G, T and N. */
export function encodeBases(from: usize, to: usize, out: usize, baseQuality: i32): bool {
  for (let at = from; at < to; at += 16, out += 16) {
    const letters = upperCase(at);
    v128.store(out, v128.and(baseBytes(letters), i8x16.splat(<i8>((baseQuality << 2) | 3))));
    const unusual = i8x16.bitmask(i8x16.ne(notAcgtn(letters), i8x16.splat(0)));
    if (unusual && at + ctz(unusual) < to) return false;
  }
  return true;
}

/**
 * Masks base bytes encoded at quality 63 with their own qualities. Returns false if a character is
 * below `minQualityChar` or not printable.
 */
export function applyQualities(
  from: usize,
  to: usize,
  out: usize,
  offset: i8,
  minQualityChar: i8,
): bool {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let at = from; at < to; at += 16, out += 16) {
    const text = v128.load(at);
    const past = i8x16.ge_s(lanes, i8x16.splat(<i8>min(to - at, 16)));
    if (v128.any_true(v128.andnot(i8x16.lt_s(text, i8x16.splat(minQualityChar)), past)))
      return false;
    v128.store(out, v128.and(v128.load(out), v128.or(qualityMasks(text, offset), past)));
  }
  return true;
}

/**
 * Encodes the bases and qualities of a read of 16 bases or more in one pass. The last step goes
 * back to end exactly at the last base, so no lane needs masking. Returns false on an unusual
 * character.
 */
function encodeRead(
  sequence: usize,
  qualities: usize,
  length: usize,
  out: usize,
  offset: i8,
  minQualityChar: i8,
): bool {
  let invalid = i8x16.splat(0);
  for (let next: usize = 0; next < length; next += 16) {
    const at = min(next, length - 16);
    const letters = inline.always(upperCase(sequence + at));
    const text = v128.load(qualities + at);
    invalid = v128.or(
      invalid,
      v128.or(inline.always(notAcgtn(letters)), i8x16.lt_s(text, i8x16.splat(minQualityChar))),
    );
    v128.store(
      out + at,
      v128.and(inline.always(baseBytes(letters)), inline.always(qualityMasks(text, offset))),
    );
  }
  return !v128.any_true(invalid);
}

/** The arrays of the batch in hand, as a ReadBatch and its ReadNames have them. */
let bases: usize = 0;
let offsets: usize = 0;
let names: usize = 0;
let nameOffsets: usize = 0;
let idLengths: usize = 0;
/** Set by `plainRecords`: where the first record that it left starts. */
export let stoppedAt: usize = 0;

/** `plainRecords` leaves a long read that has this many bases, and subtracts those of one that it takes. */
export let longRoom = 0;

export function useBatch(baseBytes: usize, ends: usize): void {
  bases = baseBytes;
  offsets = ends;
}

export function useNames(text: usize, ends: usize, firstWords: usize): void {
  names = text;
  nameOffsets = ends;
  idLengths = firstWords;
}

function byteAt(address: usize): i32 {
  return load<u8>(address);
}

/** Where a line's text stops, given its line feed. */
function beforeReturn(lineFeed: usize): usize {
  return lineFeed - usize(byteAt(lineFeed - 1) == CARRIAGE_RETURN);
}

/**
 * Appends FASTQ records to a batch of `count`, while they have the usual four lines and nothing
 * rare in them. Returns the new count.
 */
export function plainRecords(
  at: usize,
  to: usize,
  count: i32,
  offset: i8,
  minQualityChar: i8,
  room: i32,
): i32 {
  longRoom = room;
  let line: usize = 0;
  for (; count < BATCH_READS && at < to && byteAt(at) == AT; count++) {
    const sequence = inline.always(lineEnd(at, to)) + 1;
    // Most reads are as long as the one before, so that length is tried first. If the line is in
    // fact shorter, `encodeRead` meets its line feed and refuses the record.
    if (byteAt(sequence + line) != LINE_FEED)
      line = lineEnd(sequence, max(sequence, to)) - sequence;
    const plus = sequence + line + 1;
    const qualities = byteAt(plus + 1) == LINE_FEED ? plus + 2 : lineEnd(plus, to) + 1;
    const nameEnd = beforeReturn(sequence - 1);
    const length = beforeReturn(plus - 1) - sequence;
    const lineFeed = qualities + line;
    if (plus >= to || lineFeed >= to || byteAt(plus) != PLUS || byteAt(lineFeed) != LINE_FEED)
      break;
    const longBases = length > <usize>MAX_READ_LENGTH ? <i32>length : 0;
    if (length < 16 || beforeReturn(lineFeed) != qualities + length) break;
    if (longBases && longBases >= longRoom) break;
    if (byteAt(nameEnd - 1) <= SPACE || nameEnd - at > <usize>MAX_NAME_BYTES) break;

    const out = load<usize>(offsets + 4 * count);
    if (
      !inline.always(encodeRead(sequence, qualities, length, bases + out, offset, minQualityChar))
    )
      break;
    store<usize>(offsets + 4 * count, out + length, 4);
    const name = load<usize>(nameOffsets + 4 * count);
    store<u16>(idLengths + 2 * count, inline.always(copyName(at + 1, nameEnd, names + name)));
    store<usize>(nameOffsets + 4 * count, name + nameEnd - at - 1, 4);
    longRoom -= longBases;
    at = lineFeed + 1;
  }
  stoppedAt = at;
  return count;
}
