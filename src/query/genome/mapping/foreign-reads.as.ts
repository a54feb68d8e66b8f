// Tells at little cost that a read is of another genome, by a Bloom filter of a quarter of this one's
// 16-mers. Even a read with an edit in every ten bases has one of those intact 19 times out of 20, and
// if it has not, its mate can still place it.
import { MAX_SKETCH_LENGTH } from '../../../index/bands';
import { hashKmers, kmers, SHINGLES } from '../../../index/kmer-hashes.as';
import { allocate } from '../../../kernel/memory.as';
import { circumference, contigEnd, contigStart, unpack } from '../../../seq/genome.as';
import { Read } from './read.as';

const K = 16;
/** A k-mer is sampled if these bits of its hash are clear. */
const SAMPLING_BITS = 3;
/** A shorter read has too few k-mers to be judged by a sample of them. */
const MIN_READ_LENGTH = 90;
/** A larger genome has too many of all possible k-mers. */
const MAX_GENOME_LENGTH = 20_000_000;
const FILTER_BITS_PER_BASE = 4;
/** Bases on each side of a k-mer that the windows over it may reach. */
const MARGIN = 14;

const STRETCH = memory.data(MAX_SKETCH_LENGTH + 64, 16);

/** 64-bit words, chosen by a hash's top bits; or 0 if there is no filter. */
let words: usize = 0;
let wordShift = 0;

/** The four bits that a hash sets in its word. */
function bitsOf(hash: i32): u64 {
  const mixed = <u64>(<u32>(hash * 0x9e3779b1));
  const one: u64 = 1;
  return (
    (one << (mixed >> 26)) | (one << (mixed >> 20)) | (one << (mixed >> 14)) | (one << (mixed >> 8))
  );
}

/** A bit for each sampled k-mer among 64 from `first` on. */
function sampledFrom(first: i32): u64 {
  let bits: u64 = 0;
  for (let i = 0; i < 64 && first + i < kmers; i += 4) {
    const low = v128.and(v128.load(SHINGLES + 4 * (first + i)), i32x4.splat(SAMPLING_BITS));
    bits |= (<u64>i32x4.bitmask(i32x4.eq(low, i32x4.splat(0)))) << i;
  }
  return bits & ((<u64>-1) >> max(0, first + 64 - kmers));
}

function addKmers(): void {
  for (let first = 0; first < kmers; first += 64) {
    for (let bits = sampledFrom(first); bits != 0; bits &= bits - 1) {
      const hash = load<i32>(SHINGLES + 4 * (first + <i32>ctz(bits)));
      const word = words + 8 * (hash >>> wordShift);
      store<u64>(word, load<u64>(word) | inline.always(bitsOf(hash)));
    }
  }
}

export function filterGenome(length: f64, contigs: i32): void {
  if (length > MAX_GENOME_LENGTH) return;
  wordShift = min(20, clz((<i32>length * FILTER_BITS_PER_BASE) / 64));
  const bytes: usize = 8 << (32 - wordShift);
  words = allocate(bytes);
  memory.fill(words, 0, bytes);
  for (let contig = 0; contig < contigs; contig++) {
    const end = contigEnd(contig) + (circumference(contig) > 0 ? K - 1 : 0);
    for (let from = contigStart(contig); from + K <= end; from += MAX_SKETCH_LENGTH - K + 1) {
      const to = min(end, from + MAX_SKETCH_LENGTH);
      unpack(contig, from, to, STRETCH);
      hashKmers(STRETCH, <i32>(to - from), K);
      addKmers();
    }
  }
}

/** Sets the stretch of the read that holds all its sampled k-mers of the genome. It may be empty. */
function findFamiliarStretch(read: Read): void {
  hashKmers(read.forward, read.length, K);
  let from = read.length;
  let to = 0;
  for (let first = 0; first < kmers; first += 64) {
    // With no branch on a word, the cache misses overlap.
    let found: u64 = 0;
    for (let bits = sampledFrom(first); bits != 0; bits &= bits - 1) {
      const hash = load<i32>(SHINGLES + 4 * (first + <i32>ctz(bits)));
      const word = load<u64>(words + 8 * (hash >>> wordShift));
      found |= u64((inline.always(bitsOf(hash)) & ~word) == 0) << ctz(bits);
    }
    if (found == 0) continue;
    from = min(from, first + <i32>ctz(found) - MARGIN);
    to = first + 63 - <i32>clz(found) + K + MARGIN;
  }
  read.familiarFrom = max(0, from);
  read.familiarTo = min(read.length, to);
}

/** If not, the read's `familiarFrom` and `familiarTo` say where to look for seeds. */
export function isForeign(read: Read): bool {
  if (read.familiarTo >= 0) return read.familiarTo == 0;
  read.familiarFrom = 0;
  read.familiarTo = read.length;
  if (words && read.length >= MIN_READ_LENGTH) findFamiliarStretch(read);
  return read.familiarTo == 0;
}
