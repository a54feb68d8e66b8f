// Tells a place that has no guide from one whose guide is garbled or lies past the read's end. Where
// a short construct has no guide, reads show the vector: the *filler*, known by its k-mers.
import { KNOWN } from '../../../seq/bases.js';

const K = 8;
const MASK = 4 ** K - 1;
/** A k-mer of the filler is in this many of the reads without a guide, and far rarer in the others. */
const MIN_READS = 3;
const MIN_SHARE = 0.1;
const MAX_SHARE_WITH_GUIDE = 0.02;
/** A read shows the filler if it has this many of its k-mers. */
const MIN_SHOWN = 3;

function kmersOf(bases: Uint8Array): number[] {
  const kmers: number[] = [];
  for (let at = 0, kmer = 0, known = 0; at < bases.length; at++) {
    kmer = ((kmer << 2) | (bases[at] & 3)) & MASK;
    known = bases[at] < KNOWN ? 0 : known + 1;
    if (known >= K) kmers.push(kmer);
  }
  return kmers;
}

function countReads(stretches: Uint8Array[]): Int32Array {
  const counts = new Int32Array(MASK + 1);
  for (const bases of stretches) for (const kmer of new Set(kmersOf(bases))) counts[kmer]++;
  return counts;
}

/** Takes the same stretch of reads without and with a guide there. Empty if they do not differ. */
export function learnFiller(without: Uint8Array[], withGuide: Uint8Array[]): number[] {
  const [own, others] = [without, withGuide].map(countReads);
  const filler = [...own.keys()].filter(
    (kmer) =>
      own[kmer] >= Math.max(MIN_READS, MIN_SHARE * without.length) &&
      others[kmer] <= MAX_SHARE_WITH_GUIDE * withGuide.length,
  );
  return filler.length < MIN_SHOWN ? [] : filler;
}

export function showsFiller(bases: Uint8Array, filler: Set<number>): boolean {
  return kmersOf(bases).filter((kmer) => filler.has(kmer)).length >= MIN_SHOWN;
}
