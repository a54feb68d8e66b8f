// Two differences near a read's end cost more than a clip. Elsewhere other reads span them, but at
// the end of a linear contig none can.
import { Alignment } from '../../../seq/alignment.as';
import { sameBase } from '../../../seq/bases.as';
import { MATCH } from '../../../seq/cigar';
import { circumference, contigEnd, contigStart, unpack } from '../../../seq/genome.as';
import { Candidate, Read } from './read.as';
import { LONG_CLIP } from './verify.as';

const MAX_MISMATCHES = 3;

const REFERENCE = memory.data(LONG_CLIP, 16);
const unclipped = new Alignment();

/** The mismatches of clipped bases if they were laid at `from`, or -1 if they do not belong there. */
function mismatchesOfClip(bases: usize, length: i32, contig: i32, from: i64): i32 {
  if (length == 0 || length >= LONG_CLIP) return -1;
  unpack(contig, from, from + length, REFERENCE);
  let count = 0;
  for (let i = 0; i < length; i++)
    count += i32(!sameBase(load<u8>(bases + i), load<u8>(REFERENCE + i)));
  return count <= MAX_MISMATCHES ? count : -1;
}

/** Turns the clip at one index of the CIGAR into aligned bases. */
function unclip(hit: Candidate, index: i32, mismatches: i32): void {
  unclipped.opCount = 0;
  for (let i = 0; i < hit.opCount; i++)
    unclipped.push(i == index ? MATCH : hit.ops[i] & 15, hit.ops[i] >> 4);
  hit.opCount = unclipped.opCount;
  for (let i = 0; i < hit.opCount; i++) hit.ops[i] = unclipped.ops[i];
  hit.edits += mismatches;
}

/**
 * Aligns a short clip that ends exactly where the contig does, which shows that it is in step. A
 * read that runs on past the end, or stops short of it, may hold a gap or other sequence there.
 */
export function alignToContigEnds(read: Read, hit: Candidate): void {
  const contig = hit.contig;
  if (hit.opCount == 1 || circumference(contig) != 0) return;
  const bases = read.bases(hit.strand);
  const left = hit.leftClip;
  if (hit.start - left == contigStart(contig)) {
    const mismatches = mismatchesOfClip(bases, left, contig, hit.start - left);
    if (mismatches >= 0) {
      unclip(hit, 0, mismatches);
      hit.start -= left;
    }
  }
  const right = hit.rightClip;
  if (hit.end + right == contigEnd(contig)) {
    const mismatches = mismatchesOfClip(bases + read.length - right, right, contig, hit.end);
    if (mismatches >= 0) {
      unclip(hit, hit.opCount - 1, mismatches);
      hit.end += right;
    }
  }
}
