// The genome, for a kernel. Its bases stay with the host, where threads share them and no address
// limits them; genome-host.ts gives the functions that copy stretches in.
import { DEFAULT_QUALITY } from './bases';

/** Writes bases [from, to) as base bytes, going round the contig if it is circular. */
declare function unpackGenome(contig: i32, from: f64, to: f64, out: usize): void;

/** Copies the words of the packed genome that hold [from, to), if those are all known bases of the contig. */
declare function copyKnownBases(contig: i32, from: f64, to: f64, out: usize): bool;

declare function genomeLetter(position: f64): i32;

/** Each request is two floats: the number of a word of the packed genome, and where to copy it. */
export declare function copyGenomeWords(requests: usize, count: i32, words: i32): void;

/** A stretch up to this long is unpacked in the kernel. */
const SHORT_STRETCH = 4096;
const PACKED = memory.data(SHORT_STRETCH / 4 + 16, 16);

let flankStarts: usize = 0;
let starts: usize = 0;
let ends: usize = 0;
let contigs = 0;
export let hasCircles = false;

/** The lists of genome.ts, as floats. */
export function useContigs(flankList: usize, startList: usize, endList: usize, count: i32): void {
  flankStarts = flankList;
  starts = startList;
  ends = endList;
  contigs = count;
  hasCircles = memory.compare(flankStarts, starts, 8 * count) != 0;
}

export function contigStart(contig: i32): i64 {
  return <i64>load<f64>(starts + 8 * contig);
}

export function contigEnd(contig: i32): i64 {
  return <i64>load<f64>(ends + 8 * contig);
}

/** Where a contig starts and ends with its flanks, which only a circle has. */
export function flankStart(contig: i32): i64 {
  return <i64>load<f64>(flankStarts + 8 * contig);
}

export function flankEnd(contig: i32): i64 {
  return contigEnd(contig) + contigStart(contig) - flankStart(contig);
}

/** The length of a circular contig, or 0 for a linear one. */
export function circumference(contig: i32): i64 {
  if (!hasCircles || flankStart(contig) == contigStart(contig)) return 0;
  return contigEnd(contig) - contigStart(contig);
}

function modulo(value: i64, turn: i64): i64 {
  if (<u64>value < <u64>turn) return value;
  const rest = value % turn;
  return rest < 0 ? rest + turn : rest;
}

/** On a circle, the contig's own position that is whole turns from this one. */
export function wrapped(contig: i32, position: i64): i64 {
  const turn = circumference(contig);
  return turn == 0 ? position : contigStart(contig) + modulo(position - contigStart(contig), turn);
}

/** A signed distance along a contig; on a circle, the shorter way round. */
export function shortestWay(contig: i32, distance: i64): i64 {
  const turn = circumference(contig);
  return turn == 0 ? distance : modulo(distance + (turn >> 1), turn) - (turn >> 1);
}

/** The contig that holds `position`, if only in a flank; or else the one before it, or else the first. */
export function contigAt(position: i64): i32 {
  let contig = 0;
  for (let count = contigs; count > 1; count -= count >> 1) {
    const middle = contig + (count >> 1);
    contig = select(middle, contig, load<f64>(flankStarts + 8 * middle) <= <f64>position);
  }
  return contig;
}

function unpackCodes(first: i32, length: i32, out: usize): void {
  // Each lane takes the packed byte that holds its base, and keeps the two bits that are its own.
  const byteOfLane = i8x16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
  const lowBits = i32x4.splat(0x40100401);
  const highBits = i32x4.splat(0x80200802);
  const one = i8x16.splat(1);
  const two = i8x16.splat(2);
  const quality = i8x16.splat(<i8>(DEFAULT_QUALITY << 2));
  const shift = <u64>(2 * (first & 3));
  for (let at = 0, from = PACKED + (first >> 2); at < length; at += 16, from += 4) {
    const packed = i8x16.swizzle(i32x4.splat(<i32>(load<u64>(from) >> shift)), byteOfLane);
    const low = v128.and(i8x16.eq(v128.and(packed, lowBits), lowBits), one);
    const high = v128.and(i8x16.eq(v128.and(packed, highBits), highBits), two);
    v128.store(out + at, v128.or(quality, v128.or(low, high)));
  }
}

/** Writes bases [from, to) as base bytes, and up to 15 bytes too many. */
export function unpack(contig: i32, from: i64, to: i64, out: usize): void {
  if (to - from <= SHORT_STRETCH && copyKnownBases(contig, <f64>from, <f64>to, PACKED))
    unpackCodes((<i32>from) & 15, <i32>(to - from), out);
  else unpackGenome(contig, <f64>from, <f64>to, out);
}

/** The ASCII letter that the reference file has at `position`. */
export function letterAt(position: i64): i32 {
  return genomeLetter(<f64>position);
}
