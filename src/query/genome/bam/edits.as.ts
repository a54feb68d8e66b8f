// Compares a read with the reference as it is: the mapper sees filler in place of an N.
import { KNOWN, MAX_READ_LENGTH } from '../../../seq/bases';
import { DELETION, INSERTION, MATCH } from '../../../seq/cigar';
import { letterAt } from '../../../seq/genome.as';
import { origin, reference } from '../records/region.as';

const ZERO = 48;
const CARET = 94;
/** A, C, G and T in ASCII. */
const LETTERS = 0x54474341;

/** SAM's MD for the read last counted. */
export const md = changetype<usize>(new StaticArray<u8>(8 * MAX_READ_LENGTH));
/** Where the MD in hand starts, and its length. */
let mdStart = md;
let mdBytes = 0;
/** Room for a CIGAR that no record has. */
export const spareCigar = changetype<usize>(new StaticArray<u16>(2 * MAX_READ_LENGTH + 2));

export function mdLength(): i32 {
  return mdBytes;
}

function addNumber(number: u32): void {
  if (number >= 10) addNumber(number / 10);
  store<u8>(mdStart + mdBytes++, ZERO + (number % 10));
}

function addLetter(pos: i32): void {
  const base = <i32>load<u8>(reference + pos);
  store<u8>(
    mdStart + mdBytes++,
    base >= KNOWN ? LETTERS >> (8 * (base & 3)) : letterAt(origin + pos),
  );
}

/** A bit for each of 16 bases that differs. An unknown base on either side does. */
function mismatchBits(bases: usize, pos: i32): i32 {
  const own = v128.load(bases);
  const under = v128.load(reference + pos);
  const unknown = i8x16.lt_u(i8x16.min_u(own, under), i8x16.splat(<i8>KNOWN));
  const codes = v128.and(v128.xor(own, under), i8x16.splat(3));
  return i8x16.bitmask(v128.or(unknown, i8x16.ne(codes, i8x16.splat(0))));
}

function compare<Op>(bases: usize, pos: i32, cigar: usize, opCount: i32): i32 {
  let edits = 0;
  let matchesFrom = pos;
  mdBytes = 0;
  for (let i = 0; i < opCount; i++) {
    const kind = (<i32>load<Op>(cigar + sizeof<Op>() * i)) & 15;
    const length = <i32>(load<Op>(cigar + sizeof<Op>() * i) >> 4);
    if (kind == INSERTION || kind == DELETION) edits += length;
    if (kind == MATCH) {
      for (let at = 0; at < length; at += 16) {
        const within = (1 << min(16, length - at)) - 1;
        for (let bits = mismatchBits(bases + at, pos + at) & within; bits != 0; bits &= bits - 1) {
          const mismatch = pos + at + ctz(bits);
          edits++;
          addNumber(mismatch - matchesFrom);
          addLetter(mismatch);
          matchesFrom = mismatch + 1;
        }
      }
      pos += length;
    }
    if (kind == DELETION) {
      addNumber(pos - matchesFrom);
      store<u8>(mdStart + mdBytes++, CARET);
      for (matchesFrom = pos + length; pos < matchesFrom; pos++) addLetter(pos);
    } else bases += length;
  }
  addNumber(pos - matchesFrom);
  return edits;
}

/** SAM's NM, of bases aligned from `pos` on by a CIGAR of 16-bit operations. */
export function countEdits(bases: usize, pos: i32, cigar: usize, opCount: i32): i32 {
  mdStart = md;
  return compare<u16>(bases, pos, cigar, opCount);
}

/** The same from the reference's start, with 32-bit operations. The MD goes to `out`. */
export function countLongEdits(bases: usize, cigar: usize, opCount: i32, out: usize): i32 {
  mdStart = out;
  return compare<u32>(bases, 0, cigar, opCount);
}
