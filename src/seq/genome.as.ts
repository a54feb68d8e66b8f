// The genome, for a kernel. Its bases stay with the host, where threads share them and no address
// limits them; genome-host.ts gives the functions that copy stretches in.

/** Writes bases [from, to) as base bytes. */
declare function unpackGenome(from: f64, to: f64, out: usize): void;

declare function genomeLetter(position: f64): i32;

/** Each request is two floats: the number of a word of the packed genome, and where to copy it. */
export declare function copyGenomeWords(requests: usize, count: i32, words: i32): void;

let starts: usize = 0;
let ends: usize = 0;
let contigs = 0;

/** The contigs' first positions, and those after their last, as floats. */
export function useContigs(startList: usize, endList: usize, count: i32): void {
  starts = startList;
  ends = endList;
  contigs = count;
}

export function contigStart(contig: i32): i64 {
  return <i64>load<f64>(starts + 8 * contig);
}

export function contigEnd(contig: i32): i64 {
  return <i64>load<f64>(ends + 8 * contig);
}

/** The contig that holds `position`, or else the one before it, or else the first. */
export function contigAt(position: i64): i32 {
  let contig = 0;
  for (let count = contigs; count > 1; count -= count >> 1) {
    const middle = contig + (count >> 1);
    contig = select(middle, contig, load<f64>(starts + 8 * middle) <= <f64>position);
  }
  return contig;
}

export function unpack(from: i64, to: i64, out: usize): void {
  unpackGenome(<f64>from, <f64>to, out);
}

/** The ASCII letter that the reference file has at `position`. */
export function letterAt(position: i64): i32 {
  return genomeLetter(<f64>position);
}
